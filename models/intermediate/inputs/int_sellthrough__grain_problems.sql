-- Whether products, sales, locations and the ledger speak of the same locations.
with grain as (
    select * from {{ ref('stg_sellthrough__grain') }}
),

given as (
    select * from {{ ref('raw_sellthrough__products') }}
    where severity is null
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

locations as (
    select * from {{ ref('stg_sellthrough__locations') }}
),

stocked as (
    select
        products.location_id,
        count(*) as count_rows,
        min(products.source_row) as source_row,
        max(products.stock_units) > 0 and count(history.count_weeks) = 0 as is_idle
    from products
    inner join grain on grain.is_by_location
    inner join {{ ref('int_sellthrough__product_history') }} as history on products.stock_id = history.stock_id
    group by products.location_id
),

-- Sales of a known product, at a location for which it has no row.
strays as (
    select
        sales.location_id,
        cast(sum(sales.count_rows) as bigint) as count_rows,
        min(sales.product_id) as product_id,
        min(sales.source_row) as source_row
    from {{ ref('stg_sellthrough__strangers') }} as sales
    inner join grain on grain.is_by_location
    where sales.product_id in (select known.product_id from products as known)
    group by sales.location_id
),

pools as (
    select
        locations.stock_pool,
        min(given.stock_units) = max(given.stock_units) as is_even
    from given
    inner join locations on given.location_id = locations.location_id
    where locations.stock_pool is not null
    group by locations.stock_pool, given.product_id
    having count(*) > 1 and max(given.stock_units) > 0
)

select
    {{ problem('error', 'products', 'location_id', 'null',
        "count_rows || ' row(s), of which this is the first, have no location, and the others have. Fill it in.'") }}
from stocked
where location_id is null

union all

select
    {{ problem('error', 'products', 'location_id', 'stocked.location_id',
        "'This location is not in locations, so its zone and currency are unknown. Add it there.'",
        'stocked.source_row') }}
from stocked
left join locations as listed on stocked.location_id = listed.location_id
where stocked.location_id is not null and listed.location_id is null and exists (select 1 from locations)

union all

select
    {{ problem('warning', 'products', 'location_id', 'location_id',
        "'This location has stock and no sales, and is priced as a new store. If it is a warehouse, put it in a '
        || 'stock_pool with those that it serves.'") }}
from stocked
where is_idle and not (select min(others.is_idle) from stocked as others)

union all

-- A single shop may keep an unrelated file of such a name. A chain's zones and currencies may depend on it.
select
    {{ problem('error', 'locations', none, 'null',
        "'A file that may be this input is not read: see the warning. Correct it, or move it out of input_dir.'", 'null') }}
from {{ ref('raw_sellthrough__locations') }} as notes
inner join grain on grain.is_by_location
where notes.severity = 'warning' and notes.message like '% not read%' and not exists (select 1 from locations)

{% for column in ['full_price', 'current_price', 'sale_price'] %}
{% set price = 'coalesce(nullif(given.' ~ column ~ ', 0), given.full_price)' %}
union all

select
    {{ problem('error', 'products', column, 'min(product_id)',
        "count(*) || ' product(s), of which this is one, differ in this price between locations. Give sales a '
        || 'location_id too, so that each is priced from its own; or give each product one price.'", 'min(source_row)') }}
from (
    select
        given.product_id,
        min(given.source_row) as source_row
    from given
    inner join grain on not grain.is_by_location
    where given.location_id is not null
    group by given.product_id
    having min({{ price }}) != max({{ price }}){{ ' and count(given.%s) > 0' % column }}
) as split
having count(*) > 0
{% endfor %}

union all

select
    {{ problem('error', 'sales', 'location_id', 'null',
        "count_rows || ' row(s), of which this is the first, have no location, and the others have. Fill it in.'") }}
from strays
where location_id is null

union all

select
    {{ problem('warning', 'sales', 'location_id', 'strays.location_id',
        "strays.count_rows || ' row(s) are left out, as products has no row '
        || case when stocked.location_id is null then 'for this location' else 'here for products such as ' || strays.product_id end
        || '. Spell it alike in both, or add the rows with a stock of 0.'", 'strays.source_row') }}
from strays
left join stocked on strays.location_id = stocked.location_id
where strays.location_id is not null

union all

-- A spelling that differs would leave a whole store with stock and no sales, and get it the deepest cuts.
select
    {{ problem('error', 'sales', 'location_id', 'strays.location_id',
        "'In products this location is ' || stocked.location_id || '. Spell it alike in both.'", 'strays.source_row') }}
from strays
inner join stocked
    on regexp_replace(lower(strays.location_id), '^0+', '') = regexp_replace(lower(stocked.location_id), '^0+', '')
left join stocked as exact on strays.location_id = exact.location_id
where exact.location_id is null

union all

select
    {{ problem('warning', 'locations', 'stock_pool', 'stock_pool',
        "'Its locations all show the same stock of every product, and a pool has the sum. If that is one stock '
        || 'repeated, give it at one location and 0 at the others.'", 'null') }}
from pools
group by stock_pool
having min(is_even)

union all

select
    {{ problem('error', 'products', 'location_id', 'null',
        "ledger.event_id || ' is published by location, and its prices are still to come or in force. Give products '
        || 'and sales their location_id again.'", 'null') }}
from {{ ref('int_sellthrough__ledger_prices') }} as ledger
inner join grain on not grain.is_by_location
where ledger.location_id is not null and ledger.is_standing and ledger.to_day > ledger.last_day
group by ledger.event_id
