{% set sales, products = ref('int_sellthrough__weekly_sales'), ref('int_sellthrough__catalogue') %}
{% set of_product = ['stock_id', 'product_group', 'item_id', 'pool_id', 'exchange_rate', 'launch_date', 'exit_date']
    + attributes(products) | map(attribute='name') | list %}
{% set of_week = ['week_number', 'units_sold', 'depth', 'shelf_depth', 'opening_stock']
    + attributes(sales) | map(attribute='name') | list %}

-- One pass over the sales for all that later models ask of whole weeks.
with products as (
    select
        stock_id,
        product_group,
        coalesce(price_zone, 'all') as price_zone,
        full_price as price_today,
        {{ row_hash(of_product) }} as product_hash
    from {{ products }}
)

select
    products.product_group,
    products.price_zone,
    sales.week_number,
    cast(round(sales.depth * 20) as integer) as depth_step,
    count(*) as count_rows,
    count(sales.depth) as count_prices,
    {{ exact_sum('sales.units_sold') }} as units,
    {{ exact_sum('ln(1 + sales.units_sold)') }} as log_units,
    {{ exact_sum('sales.depth') }} as depths,
    -- Everything that the features of this and later weeks are made from.
    {{ checksum(['products.product_hash', 'coalesce(sales.full_price, products.price_today)'] + of_week) }} as checksum
from {{ sales }} as sales
inner join products on sales.stock_id = products.stock_id
where sales.units_sold is not null
group by products.product_group, products.price_zone, sales.week_number, depth_step
