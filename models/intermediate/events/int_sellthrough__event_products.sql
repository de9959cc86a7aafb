with events as (
    select * from {{ ref('int_sellthrough__events') }}
    where not is_past
),

exclusions as (
    select distinct
        events.event_id,
        exclusions.product_id,
        case when exclusions.product_id is null then exclusions.product_group end as product_group
    from {{ ref('stg_sellthrough__exclusions') }} as exclusions
    inner join events on events.event_id = coalesce(exclusions.event_id, events.event_id)
)

select
    events.event_id,
    stock.*,
    inclusions.product_id is not null as is_included,
    inclusions.depth as included_depth,
    by_product.event_id is not null
    or (by_group.event_id is not null and inclusions.product_id is null) as is_excluded
from events
cross join {{ ref('int_sellthrough__stock_position') }} as stock
left join {{ ref('stg_sellthrough__inclusions') }} as inclusions
    on events.event_id = inclusions.event_id and stock.product_id = inclusions.product_id
left join exclusions as by_product
    on events.event_id = by_product.event_id and stock.product_id = by_product.product_id
left join exclusions as by_group
    on events.event_id = by_group.event_id and stock.product_group = by_group.product_group
where stock.stock_units > 0
