-- depends_on: {{ ref('input_problems') }}
with events as (
    select * from {{ ref('stg_sellthrough__events') }}
),

products as (
    select * from {{ ref('int_sellthrough__catalogue') }}
),

-- A no under Reject ends an earlier decision.
answers as (
    select
        given.event_id,
        given.stock_id,
        products.item_id,
        case when given.is_rejected then 'rejected' when given.is_decision then 'typed' else 'ended' end as decision,
        given.new_price,
        products.full_price,
        given.until as typed_until_date,
        coalesce(given.until, events.start_date + {{ [7 * var('review_weeks') | int - 1, 0] | max }}) as until_date,
        given.is_by_style
    from {{ lever_rows('price_reviews') }} as given
    inner join events on given.event_id = events.event_id and given.plan_stamp = events.plan_stamp
    inner join products on given.stock_id = products.stock_id
    where given.is_decision or not given.reject
),

-- Anything that is asked of an item now takes the place of an earlier decision.
asked as (
    select
        event_id,
        item_id
    from answers

    union distinct

    select
        event_id,
        item_id
    from {{ ref('int_sellthrough__requests') }}
),

-- Each run is published with all the decisions that are in force, so the last one has them all.
earlier as (
    select
        last_runs.event_id,
        ledger.stock_id,
        products.item_id,
        ledger.review_price,
        ledger.full_price,
        ledger.review_until_date
    from {{ last_runs() }} as last_runs
    inner join events on last_runs.event_id = events.event_id
    inner join {{ ref('int_sellthrough__ledger_rows') }} as ledger on last_runs.run_number = ledger.run_number
    inner join products on ledger.stock_id = products.stock_id
    left join asked on last_runs.event_id = asked.event_id and products.item_id = asked.item_id
    where ledger.review_until_date >= events.start_date and asked.item_id is null
),

in_force as (
    select
        *,
        false as is_earlier
    from answers

    union all

    select
        event_id,
        stock_id,
        item_id,
        case when review_price is null then 'rejected' else 'typed' end as decision,
        review_price as new_price,
        full_price,
        null as typed_until_date,
        review_until_date as until_date,
        false as is_by_style,
        true as is_earlier
    from earlier
),

-- Both tabs of a workbook may have an answer for one product. If those clash, the build has stopped by now.
ranked as (
    select
        *,
        row_number() over (
            partition by event_id, stock_id order by decision = 'ended' asc, until_date desc, is_by_style asc
        ) as precedence
    from in_force
)

select
    {% for name in [
        'event_id', 'stock_id', 'item_id', 'decision', 'new_price', 'full_price', 'typed_until_date', 'is_by_style',
        'is_earlier',
    ] %}
    ranked.{{ name }},
    {% endfor %}
    case when ranked.decision != 'ended' then ranked.until_date end as until_date,
    {% for name in [
        'product_id', 'location_id', 'price_zone', 'product_name', 'style_id', 'product_group', 'department',
        'stock_units',
    ] %}
    products.{{ name }},
    {% endfor %}
    events.plan_stamp
from ranked
inner join products on ranked.stock_id = products.stock_id
inner join events on ranked.event_id = events.event_id
where ranked.precedence = 1
