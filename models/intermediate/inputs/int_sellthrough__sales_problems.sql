{#- severity, column, condition, what follows. Sales are long, so each kind is one problem with a count. #}
{% set kinds = [
    ('error', 'week', 'week is null and units_sold is not null', 'have no date. Fill it in.'),
    ('error', 'units_sold', 'units_sold is null and ' ~ day_number('week') ~ ' <= last_day',
        'have no units. Write 0 if nothing sold, or remove the row.'),
    ('warning', 'product_id', 'product_id is null', 'have no product, and are left out.'),
    ('warning', 'units_sold', 'units_sold < 0', 'are returns. They are taken off the units of the same week.'),
    ('warning', 'selling_price', 'selling_price <= 0', 'have a price of 0 or less. Their units count; the price does not.'),
    ('warning', 'selling_price', 'selling_price > usual_price + 0.005', 'lie above the full price, and count as no discount.'),
    ('warning', 'full_price', 'full_price <= 0', 'have a full price of 0 or less. The one in products is used.'),
    ('warning', 'opening_stock', 'opening_stock < 0', 'have negative stock, which counts as none.'),
] %}

with lines as (
    select
        sales.product_id,
        sales.week,
        sales.units_sold,
        sales.selling_price,
        sales.full_price,
        sales.opening_stock,
        sales.source_row,
        timeline.last_day,
        case when sales.full_price > 0 then sales.full_price else products.full_price end as usual_price
    from {{ ref('raw_sellthrough__sales') }} as sales
    cross join {{ ref('stg_sellthrough__grain') }} as grain
    left join {{ ref('int_sellthrough__catalogue') }} as products
        on
            {{ stock_id('sales.product_id', 'case when grain.is_by_location then sales.location_id end') }}
            = products.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where sales.severity is null
),

known as (
    select distinct product_id from {{ ref('stg_sellthrough__products') }}
    where product_id is not null
),

strangers as (
    select
        product_id,
        cast(sum(count_rows) as bigint) as count_rows,
        min(source_row) as source_row
    from {{ ref('stg_sellthrough__strangers') }}
    where product_id not in (select known.product_id from known) and exists (select 1 from known)
    group by product_id
),

repeats as (
    select
        (select count(*) from {{ ref('stg_sellthrough__sales') }})
        - (
            select cast(sum(weeks.count_locations) as bigint) from {{ ref('int_sellthrough__weekly_sales') }} as weeks
        ) as count_rows
    from {{ ref('int_sellthrough__timeline') }}
    where is_weekly
),

counts as (
    select
        {% for severity, column, condition, words in kinds %}
        count(case when {{ condition }} then 1 end) as count_{{ loop.index }},
        min(case when {{ condition }} then source_row end) as row_{{ loop.index }},
        min_by({{ column }}, case when {{ condition }} then source_row end) as value_{{ loop.index }},
        {% endfor %}
        count(*) as count_rows
    from lines
    -- This changes no count, and spares the sound rows all the work above.
    where ({{ kinds | map(attribute=2) | join(') or (') }})
)

{% for severity, column, condition, words in kinds %}
select
    {{ problem(severity, 'sales', column, 'value_' ~ loop.index,
        'count_' ~ loop.index ~ " || ' row(s), of which this is the first, " ~ words ~ "'", 'row_' ~ loop.index) }}
from counts
where count_{{ loop.index }} > 0

union all
{% endfor %}

select
    {{ problem('warning', 'sales', 'product_id', 'product_id',
        "'This id is not in products, so its ' || count_rows || ' row(s) are left out.'") }}
from strangers

union all

select
    {{ problem('error', 'sales', 'product_id', 'strangers.product_id',
        "'In products this id is ' || products.product_id
        || ': a spreadsheet has dropped leading zeros. Export the ids as text.'", 'strangers.source_row') }}
from strangers
inner join known as products
    on regexp_replace(strangers.product_id, '^0+', '') = regexp_replace(products.product_id, '^0+', '')

union all

select
    {{ problem('warning', 'sales', 'week', date_of_day('last_day'),
        "'The last week is cut short on this day. Cover counts back from it, and the model leaves the week out.'",
        'null') }}
from {{ ref('int_sellthrough__timeline') }}
where is_last_week_short

union all

select
    {{ problem('warning', 'sales', 'week', 'null',
        "count_rows || ' row(s) repeat a product and week, and are added to it. If they are copies, remove them.'",
        'null') }}
from repeats
where count_rows > 0

union all

select
    {{ problem('error', 'sales', 'product_id', 'null',
        "'No row holds the sales of a product that is in products. Give at least one week, with the same ids '
        || 'and locations. Map a column that is no store to ignore in the var column_names.'", 'null') }}
from {{ ref('int_sellthrough__timeline') }}
where
    last_day is null
    and exists (select 1 from {{ ref('stg_sellthrough__products') }})
    and not exists (
        select 1 from {{ ref('raw_sellthrough__sales') }} as notes
        where notes.severity = 'error'
    )
