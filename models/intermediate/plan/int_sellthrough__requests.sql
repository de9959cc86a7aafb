{{ config(materialized='view') }}

-- What the levers ask of each item in each event. A request for one size or location is one for its style and zone.
with events as (
    select * from {{ ref('stg_sellthrough__events') }}
),

products as (
    select
        *,
        sum(stock_units) over (partition by product_id, price_zone) as zone_units
    from {{ ref('int_sellthrough__catalogue') }}
),

rejections as (
    select * from {{ review_decisions() }} as decisions
    where is_rejected
),

typed_prices as (
    select * from {{ review_decisions() }} as decisions
    where not is_rejected
),

requests as (
    {% for lever, input, relation, depth, price, note in [
        ('inclusions', 'inclusions', lever_rows('inclusions'), 'lever.depth', 'null', 'null'),
        ('exclusions', 'exclusions', lever_rows('exclusions'), 'null', 'null', 'null'),
        ('overrides', 'overrides', lever_rows('overrides'), none, 'lever.price', 'lever.note'),
        ('exclusions', 'price_reviews', 'rejections', 'null', 'null', 'null'),
        ('overrides', 'price_reviews', 'typed_prices', none, 'lever.new_price', "'typed in ' || lever.file_name"),
    ] %}
    select
        events.event_id,
        products.item_id,
        products.stock_id,
        products.product_id,
        products.location_id,
        products.price_zone,
        coalesce(lever.price_zone, lever.location_id) is not null as names_a_place,
        products.exchange_rate,
        products.zone_units as stock_units,
        coalesce(products.exit_date < events.start_date, false) as has_exited,
        '{{ lever }}' as lever,
        '{{ input }}' as input,
        cast({{ depth or shown_depth(price, 'products.full_price') }} as double) as depth,
        cast({{ price }} as double) as price,
        cast({{ note }} as string) as note,
        lever.source_row
    from {{ relation }} as lever
    inner join products on {{ lever_names('lever', 'products') }}
    inner join events on events.event_id = coalesce(lever.event_id, events.event_id)
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select
    *,
    -- An override at the full price keeps the product off sale.
    lever = 'exclusions' or (lever = 'overrides' and depth <= 0) as keeps_out
from requests
