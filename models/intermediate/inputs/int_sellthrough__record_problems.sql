{#- relation, condition, column, what follows. Each kind is one warning with a count. #}
{% set kinds = [
    ('recorded', "source = 'sales'", 'price',
        "sold at a price that this record does not give, so the sales count for those days. Add the missing changes."),
    ('today', 'not is_published and shown_event_id is null and is_given and price > catalogue_price + 0.005', 'price',
        "cost less in products than this record says. The price in products counts. Export the record again."),
    ('today', 'not is_published and held_price is not null', 'price',
        "cost more in products than this record says. The rules take the lower price, and restore files set the one '
        || 'in products. Export both again."),
    ('today', 'is_published and held_price is not null and not is_in_event', 'price',
        "show a price of an event that is not running. The rules take it as the current one, and no restore file '
        || 'brings it back. Import the restore file, and export the record again."),
    ('changes', 'is_scheduled', 'from_date',
        "change price after the sales end. A cut counts from its date. A rise counts only where products gives no '
        || 'current price."),
] %}

with entries as (
    select
        prices.*,
        case when grain.is_by_location then prices.location_id end as kept_location_id
    from {{ ref('raw_sellthrough__prices') }} as prices
    cross join {{ ref('stg_sellthrough__grain') }} as grain
    where prices.severity is null and prices.product_id is not null
),

products as (
    select distinct product_id from {{ ref('stg_sellthrough__products') }}
),

changes as (
    select * from {{ ref('int_sellthrough__recorded_changes') }}
),

recorded as (
    select * from {{ ref('int_sellthrough__recorded_prices') }}
),

today as (
    select
        recorded.stock_id,
        recorded.price,
        recorded.is_published,
        recorded.source_row,
        catalogue.is_given,
        catalogue.shown_event_id,
        catalogue.held_price,
        {{ own_price_on('catalogue', 'timeline.last_day + 1') }} as catalogue_price,
        spans.event_id is not null as is_in_event
    from recorded
    inner join {{ ref('int_sellthrough__timeline') }} as timeline on recorded.to_day > timeline.last_day
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as catalogue on recorded.stock_id = catalogue.stock_id
    left join {{ ref('int_sellthrough__price_spans') }} as spans
        on recorded.stock_id = spans.stock_id and timeline.last_day between spans.from_day and spans.to_day
    where recorded.source = 'prices'
),

places as (
    select distinct location_id from {{ ref('stg_sellthrough__products') }}
),

strangers as (
    select
        entries.product_id,
        count(*) as count_rows,
        min(entries.source_row) as source_row
    from entries
    left join products on entries.product_id = products.product_id
    where products.product_id is null and exists (select known.product_id from products as known)
    group by entries.product_id
),

{% for column in ['price', 'full_price'] %}
{{ column }}_rivals as (
    select
        *,
        first_value(source_row) over same_day as first_row,
        first_value({{ column }}) over same_day as first_price
    from entries
    where from_date is not null and {{ column }} is not null
    window same_day as (partition by product_id, kept_location_id, from_date order by source_row)
){{ ',' if not loop.last }}
{% endfor %}

{% for column in ['price', 'full_price'] %}
select
    {{ problem('error', 'prices', column, column,
        "'Row ' || " ~ other_row('first_row')
        ~ " || ' gives ' || product_id || ' another " ~ column ~ " from ' || cast(from_date as string) "
        ~ "|| '. Keep one row per product and date: the last change of that day, for one location.'") }}
from {{ column }}_rivals
where {{ column }} != first_price

union all
{% endfor %}

select
    {{ problem('error', 'prices', 'to_date', 'to_date', "'This is before from_date. Correct one of them.'") }}
from entries
where to_date < from_date

union all

select
    {{ problem('warning', 'prices', 'product_id', 'product_id',
        "'This id is not in products, so its ' || count_rows || ' row(s) are left out.'") }}
from strangers

union all

select
    {{ problem('warning', 'prices', 'location_id', 'entries.location_id',
        "'No product has this location, so its ' || count(*) || ' row(s) '
        || case when count(entries.kept_location_id) > 0 then 'are left out.' else 'count for the whole chain.' end",
        'min(entries.source_row)') }}
from entries
left join places on entries.location_id = places.location_id
where entries.location_id is not null and places.location_id is null
group by entries.location_id

union all

select
    {{ problem('error', 'prices', 'product_id', 'strangers.product_id',
        "'In products this id is ' || products.product_id
        || ': a spreadsheet has dropped leading zeros. Export the ids as text.'", 'strangers.source_row') }}
from strangers
inner join products on regexp_replace(strangers.product_id, '^0+', '') = regexp_replace(products.product_id, '^0+', '')
{% for relation, condition, column, words in kinds %}

union all

select
    {{ problem('warning', 'prices', column, 'null',
        "count(distinct stock_id) || ' product(s), such as ' || min_by(stock_id, source_row) || ', " ~ words ~ "'",
        'min(source_row)') }}
from {{ relation }}
where {{ condition }}
having count(*) > 0
{% endfor %}
