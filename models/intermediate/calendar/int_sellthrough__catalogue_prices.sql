-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
-- The shop's own prices today. Where an alert doubts those of the catalogue, the last published week's stand in.
with listed as (
    select {{ each_of('products') }} as checked from {{ ref('sellthrough__input_checks') }}
),

checked as (
    select checked.* from listed
)

select
    {% for name in [
        'stock_id', 'product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate', 'is_listed',
        'listed_full_price', 'is_given', 'is_recorded', 'shown_event_id', 'shown_run_number', 'shown_price',
        'awaits_own_price', 'listed_compare_at', 'shows_prior_price', 'has_plain_markdown',
    ] %}
    traced.{{ name }},
    {% endfor %}
    {% for name, believed in [
        ('full_price', 'checked.full_price'), ('own_price', 'checked.own_price'),
        ('own_from_day', day_number('checked.own_from_date')), ('own_to_day', day_number('checked.own_to_date')),
    ] %}
    case when checked.is_price_replaced then {{ believed }} else traced.{{ name }} end as {{ name }},
    {% endfor %}
    {% for name in ['is_price_replaced', 'is_held', 'is_uncounted'] %}
    coalesce(checked.{{ name }}, false) as {{ name }},
    {% endfor %}
    checked.stock_id is not null and checked.full_price is null as is_price_unknown,
    checked.counted_units
from {{ ref('int_sellthrough__traced_prices') }} as traced
left join checked on traced.stock_id = checked.stock_id
