{% set levers = {
    'cover_bands': ['event_id'],
    'group_targets': ['event_id', 'product_group', 'price_zone'],
    'inclusions': ['event_id', 'product_id', 'price_zone', 'location_id'],
    'overrides': ['event_id', 'product_id', 'price_zone', 'location_id'],
    'exclusions': ['event_id', 'product_id', 'product_group', 'price_zone', 'location_id'],
} %}

with products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

events as (
    select * from {{ ref('stg_sellthrough__events') }}
),

targets as (
    select * from {{ ref('stg_sellthrough__group_targets') }}
),

{% for id in ['event_id', 'product_id', 'product_group', 'price_zone', 'location_id'] %}
known_{{ id }}s as (
    select distinct {{ id }} from {{ 'events' if id == 'event_id' else 'products' }}
),

{% endfor %}
exclusions as (
    select * from {{ ref('stg_sellthrough__exclusions') }}
)

{% for lever, ids in levers.items() %}
{% for id in ids %}
{% set owner = 'events' if id == 'event_id' else 'products' %}
select
    {{ problem('error', lever, id, 'lever.' ~ id,
        "'This id is unknown: it is not in " ~ ('locations' if id == 'price_zone' else owner)
        ~ ". Correct it or remove the row.'", 'lever.source_row') }}
from {{ ref('stg_sellthrough__' ~ lever) }} as lever
left join known_{{ id }}s as known on lever.{{ id }} = known.{{ id }}
-- An input that could not be read has its own error, and would make every id unknown.
where lever.{{ id }} is not null and known.{{ id }} is null and exists (select 1 from {{ owner }})

union all
{% endfor %}
{% endfor %}

{% for lever, id, place in [
    ('group_targets', 'product_group', 'price_zone'), ('inclusions', 'product_id', 'price_zone, location_id')
] %}
select
    {{ problem('error', lever, id, id,
        "'This is a duplicate of row ' || min(source_row) || ' for the same event. Keep one.'", 'max(source_row)') }}
from {{ ref('stg_sellthrough__' ~ lever) }}
group by event_id, {{ id }}, {{ place }}
having count(*) > 1

union all
{% endfor %}

{% for lever in ['inclusions', 'overrides', 'exclusions'] %}
select
    {{ problem('error', lever, 'product_id', 'lever.product_id',
        "'products has no row for this product in that zone or location. Correct the row, or remove it.'",
        'lever.source_row') }}
from {{ ref('stg_sellthrough__' ~ lever) }} as lever
left join products on {{ lever_names('lever', 'products') }}
where
    products.stock_id is null
    and lever.product_id in (select known.product_id from products as known)
    and (lever.price_zone is null or lever.price_zone in (select known.price_zone from products as known))
    and (lever.location_id is null or lever.location_id in (select known.location_id from products as known))

union all
{% endfor %}

select
    {{ problem('error', 'group_targets', 'price_zone', 'own.price_zone',
        "'Some stock falls under this row and row ' || other.source_row || '. Let each have one target at most.'",
        'own.source_row') }}
from targets as own
inner join targets as other on own.event_id = other.event_id and own.source_row > other.source_row
where
    own.target_group != other.target_group
    and coalesce(own.product_group = other.product_group, true)
    and coalesce(own.price_zone = other.price_zone, true)

union all

select
    {{ problem('error', 'group_targets', 'product_group', 'null',
        "'The row is about nothing. Fill in product_group or price_zone.'") }}
from targets
where target_group is null

union all

select distinct
    {{ problem('error', 'exclusions', 'product_group', 'exclusions.product_group',
        "'The product of this row is in another group. Give a product and a group a row each.'",
        'exclusions.source_row') }}
from exclusions
inner join products on exclusions.product_id = products.product_id
where exclusions.product_group != products.product_group

union all

select
    {{ problem('error', 'group_targets', 'stock_value_target', 'null',
        "'The row sets no target. Fill in stock_value_target or stock_depth_target.'") }}
from targets
where stock_value_target is null and stock_depth_target is null

union all

select
    {{ problem('error', 'exclusions', 'product_id', 'null',
        "'The row excludes nothing. Fill in product_id, product_group or price_zone.'") }}
from exclusions
where coalesce(product_id, product_group, price_zone, location_id) is null

union all

select
    {{ problem('error', 'exclusions', 'location_id', 'location_id',
        "'The locations of a zone share their depths. To leave this one out, give it a zone of its own, and exclude that.'") }}
from exclusions
where product_id is null and location_id is not null
