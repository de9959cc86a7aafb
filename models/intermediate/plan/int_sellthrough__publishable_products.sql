{{ config(materialized='view') }}
{% set from_catalogue = ['event_id', 'product_id', 'product_group', 'full_price', 'unit_cost'] %}

-- What the ledger keeps: the products on sale and, with a manual part, all the others that were drawn.
select
    {% for name in plan_columns() %}
    {{ 'products' if name in from_catalogue else 'plan' }}.{{ name }},
    {% endfor %}
    products.item_id,
    selection.catalogue_arm,
    prices.forecast_units,
    prices.ithax_profit,
    region.wape as offline_wape,
    region.bias as offline_bias,
    listing.price as listed_price,
    listing.compare_at as listed_compare_at
from {{ ref('int_sellthrough__event_products') }} as products
inner join {{ ref('sellthrough__selection') }} as selection
    on products.event_id = selection.event_id and products.product_id = selection.product_id
left join {{ ref('markdown_plan') }} as plan
    on products.event_id = plan.event_id and products.product_id = plan.product_id
left join {{ ref('sellthrough__prices') }} as prices
    on plan.event_id = prices.event_id and plan.product_id = prices.product_id and prices.record = 'price'
left join {{ ref('feasible_region') }} as region
    on plan.product_group = region.product_group and plan.depth = region.depth
left join {{ ref('raw_sellthrough__shopify_listing') }} as listing on plan.product_id = listing.product_id
where plan.price is not null or selection.catalogue_arm is not null
