with products as (
    select
        *,
        min(source_row) over (partition by product_id, location_id) as first_row
    from {{ ref('raw_sellthrough__products') }}
    where severity is null and product_id is not null
),

-- Where most products come twice, the rows are of stores or warehouses. Deleting them would lose their stock.
repeats as (
    select
        count(distinct case when source_row > first_row then product_id end) as count_products,
        count(distinct case when source_row > first_row then product_id end)
        > greatest(count(distinct product_id) / 2, 1) and count(location_id) = 0 as is_per_location,
        min(case when source_row > first_row then source_row end) as source_row
    from products
)

select
    {{ problem('error', 'products', 'product_id', 'product_id',
        "'This is a duplicate of row ' || " ~ other_row('first_row') ~ " || '. Keep one row per product'
        || case when location_id is null then '' else ' and location' end || ', with all its stock.'") }}
from products
where source_row > first_row and not (select repeats.is_per_location from repeats)

union all

select
    {{ problem('error', 'products', 'product_id', 'null',
        "count_products || ' products have several rows, as with a row per store. Name the column of the store '
        || 'location_id, or sum the stock of each product into one row.'") }}
from repeats
where is_per_location

union all

select
    {{ problem('warning', 'products', 'stock_units', 'stock_units',
        "'Negative stock counts as none, so ' || product_id || ' stays out of every event.'") }}
from products
where stock_units < 0

union all

select
    {{ problem('warning', 'products', 'unit_cost', 'null',
        "count(*) || ' row(s), of which this is the first, have a cost of 0, so min_margin does not protect them. '
        || 'Leave a cost that is not known empty.'", 'min(source_row)') }}
from products
where unit_cost = 0 and stock_units > 0
having count(*) > 0

union all

select
    {{ problem('warning', 'products', 'product_group', 'max(product_group)',
        "'This and ' || min(product_group) || ' count as two groups. If they are one, spell them alike.'", 'null') }}
from products
group by lower(product_group)
having count(distinct product_group) > 1

union all

select
    {{ problem('warning', 'products', 'style_id', 'style_id',
        "'Its sizes are in several groups. A style is priced as one, so all count as ' || min(product_group) || '.'",
        'min(source_row)') }}
from products
where style_id is not null
group by style_id
having count(distinct product_group) > 1

union all

select
    {{ problem('error', 'products', 'product_id', 'null', "'It has no rows. Add one for each product.'", 'null') }}
from {{ ref('raw_sellthrough__products') }}
having count(case when coalesce(severity, 'error') = 'error' then 1 end) = 0
