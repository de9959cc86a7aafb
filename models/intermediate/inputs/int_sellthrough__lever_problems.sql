{% set levers = {
    'cover_bands': ['event_id'],
    'group_targets': ['event_id', 'product_group'],
    'inclusions': ['event_id', 'product_id'],
    'overrides': ['event_id', 'product_id'],
    'exclusions': ['event_id', 'product_id', 'product_group'],
} %}

with products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

events as (
    select * from {{ ref('stg_sellthrough__events') }}
),

exclusions as (
    select * from {{ ref('stg_sellthrough__exclusions') }}
)

{% for lever, ids in levers.items() %}
{% for id in ids %}
{% set owner = 'events' if id == 'event_id' else 'products' %}
select
    {{ problem('error', lever, id, 'lever.' ~ id,
        "'This id is unknown: it is not in " ~ owner ~ ". Correct it or remove the row.'", 'lever.source_row') }}
from {{ ref('stg_sellthrough__' ~ lever) }} as lever
left join {{ owner }} on lever.{{ id }} = {{ owner }}.{{ id }}
-- An input that could not be read has its own error, and would make every id unknown.
where lever.{{ id }} is not null and {{ owner }}.{{ id }} is null and exists (select 1 from {{ owner }})

union all
{% endfor %}
{% endfor %}

{% for lever, id in [('group_targets', 'product_group'), ('inclusions', 'product_id')] %}
select
    {{ problem('error', lever, id, id,
        "'This is a duplicate of row ' || min(source_row) || ' for the same event. Keep one.'", 'max(source_row)') }}
from {{ ref('stg_sellthrough__' ~ lever) }}
group by event_id, {{ id }}
having count(*) > 1

union all
{% endfor %}

select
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
from {{ ref('stg_sellthrough__group_targets') }}
where stock_value_target is null and stock_depth_target is null

union all

select
    {{ problem('error', 'exclusions', 'product_id', 'null',
        "'The row excludes nothing. Fill in product_id or product_group.'") }}
from exclusions
where product_id is null and product_group is null
