{% set alike = ['price', 'full_price', 'source', 'event_id', 'since_day'] %}

-- The days before the last day of the sales come from the history, and the rest from the ledger as it is now.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

ahead as (
    {{ price_spans(ref('int_sellthrough__evidence_ahead')) }}
),

both_sides as (
    {% for spans, from_day, to_day in [
        (ref('int_sellthrough__past_prices'), 'spans.from_day', 'least(spans.to_day, timeline.last_day - 1)'),
        ('ahead', 'greatest(spans.from_day, timeline.last_day)', 'spans.to_day'),
    ] %}
    select
        spans.stock_id,
        {% for name in alike %}
        spans.{{ name }},
        {% endfor %}
        {{ from_day }} as from_day,
        {{ to_day }} as to_day,
        {{ to_day }} >= timeline.last_day - 1 as is_recent
    from {{ spans }} as spans
    inner join timeline on {{ from_day }} <= {{ to_day }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

spans as (
    {{ merged_spans('(select * from both_sides where is_recent) as recent', ['stock_id'], alike) }}

    union all

    select
        stock_id,
        {{ alike | join(', ') }},
        from_day,
        to_day
    from both_sides
    where not is_recent
),

-- A product that has left the catalogue has no price from then on.
listed as (
    select
        spans.*,
        products.product_id,
        products.location_id,
        case when products.is_listed then spans.to_day else least(spans.to_day, timeline.last_day) end as last_day
    from spans
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as products on spans.stock_id = products.stock_id
    cross join timeline
)

select
    product_id,
    location_id,
    {{ date_of_day('from_day') }} as from_date,
    {{ end_date('last_day') }} as to_date,
    price,
    full_price,
    source,
    event_id
from listed
where from_day <= last_day
