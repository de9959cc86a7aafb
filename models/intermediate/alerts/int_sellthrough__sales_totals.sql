{% set parts = [
    ('shop', "''", 'days_back'),
    ('product_group', 'product_group', 'days_back - days_back % 7'),
    ('location_id', 'location_id', 'days_back - days_back % 7'),
] %}

-- Only products that still have stock count, so that a sell-out does not look like a gap. `plain_units` are
-- without the usual lift of their discounts, for the same reason when a sale ends.
with lines as (
    select
        products.product_group,
        coalesce(products.location_id, sales.location_id) as location_id,
        timeline.last_day - sales.day_number as days_back,
        sales.units_sold as units,
        sales.units_sold / {{ usual_lift(
            'coalesce(' ~ depth_of('sales.selling_price', 'coalesce(sales.full_price, products.full_price)') ~ ', 0)'
        ) }} as plain_units
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.stock_id = products.stock_id
    inner join {{ ref('int_sellthrough__timeline') }} as timeline on sales.day_number > timeline.last_day - 7 * 60
    where sales.units_sold > 0 and products.stock_units > 0
)

{% for part, name, days_back in parts %}
select
    '{{ part }}' as part,
    {{ name }} as part_name,
    {{ days_back }} as days_back,
    {{ exact_sum('units') }} as units,
    {{ exact_sum('plain_units') }} as plain_units
from lines
where {{ name }} is not null
group by {{ name ~ ', ' if part != 'shop' }}{{ days_back }}
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
