{{ config(materialized=sellthrough.view_if_cheap()) }}

-- A decision is of a whole style in its zone, whichever size it was typed on.
with decided as (
    select distinct
        event_id,
        item_id
    from {{ ref('int_sellthrough__reviews') }}
)

select
    decided.event_id,
    events.plan_stamp,
    {% for name in [
        'stock_id', 'item_id', 'product_id', 'location_id', 'price_zone', 'product_name', 'style_id', 'product_group',
        'department', 'stock_units',
    ] %}
    products.{{ name }},
    {% endfor %}
    coalesce(items.review, 'ended') as review,
    {{ date_of_day('items.review_day') }} as until_date,
    items.is_earlier,
    case when items.review = 'typed' then own.new_price end as new_price,
    -- What this run's workbook has on this row.
    case when not own.is_earlier then own.decision end as answer,
    own.typed_until_date,
    coalesce(own.is_by_style, false) as is_by_style
from decided
inner join {{ ref('stg_sellthrough__events') }} as events on decided.event_id = events.event_id
inner join {{ ref('int_sellthrough__catalogue') }} as products on decided.item_id = products.item_id
left join {{ ref('int_sellthrough__reviewed_items') }} as items
    on decided.event_id = items.event_id and decided.item_id = items.item_id
left join {{ ref('int_sellthrough__reviews') }} as own
    on decided.event_id = own.event_id and products.stock_id = own.stock_id
