with achieved as (
    select
        event_id,
        count(*) as count_products,
        sum({{ stock_value() }}) as stock_value,
        {{ stock_depth('ithax_price') }} as ithax_stock_depth,
        {{ stock_depth('price') }} as stock_depth
    from {{ ref('markdown_plan') }}
    group by event_id
)

select
    events.event_id,
    events.start_date,
    events.weeks,
    events.objective,
    events.keep_stock_depth,
    case when events.is_past then 'past' else searches.status end as status,
    case
        when events.is_past then 'The event starts within the recorded sales, so it is not planned again.'
        else concat_ws(' ', searches.message, pricing.reason)
    end as message,
    coalesce(achieved.count_products, 0) as count_products,
    events.stock_value_target,
    achieved.stock_value,
    events.stock_depth_target,
    achieved.ithax_stock_depth,
    achieved.stock_depth,
    {{ f1('achieved.stock_value', 'events.stock_value_target') }} as f1,
    {{ f2('achieved.stock_depth', 'events.stock_depth_target') }} as f2,
    searches.iteration as iterations,
    searches.method
from {{ ref('int_sellthrough__events') }} as events
left join achieved on events.event_id = achieved.event_id
left join {{ ref('sellthrough__selection') }} as searches
    on events.event_id = searches.event_id and searches.record = 'event'
left join {{ ref('sellthrough__prices') }} as pricing
    on events.event_id = pricing.event_id and pricing.record = 'event'
