with published as (
    select * from {{ ref('int_sellthrough__published_events') }}
    where is_current
),

events as (
    select
        event_id,
        start_date,
        weeks,
        'These prices were published on ' || left(published_at, 10) || '.' as message,
        stock_value_target,
        stock_depth_target,
        prior_price_rule,
        true as is_published,
        end_day <= last_day as is_over
    from published
    -- The files that restore the earlier prices are needed for a while after the end.
    where end_day > last_day - 28

    union all

    select
        event_id,
        start_date,
        weeks,
        message,
        stock_value_target,
        stock_depth_target,
        prior_price_rule,
        false as is_published,
        false as is_over
    from {{ ref('int_sellthrough__publishable_events') }}
    where status = 'on_target' and event_id not in (select published.event_id from published)
),

orders as (
    select max(message) as currency
    from {{ ref('raw_sellthrough__sales') }}
    where severity = 'currency'
)

select
    events.*,
    orders.currency
from events
cross join orders
