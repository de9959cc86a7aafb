-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
with listed as (
    select
        event_id,
        holdout_by,
        {{ each_of('products') }} as chosen
    from {{ ref('sellthrough__searches') }}
)

select
    products.*,
    listed.holdout_by,
    {% for name in [
        'ithax_depth', 'ithax_price', 'ithax_held_by', 'assignment', 'catalogue_arm', 'trial_arm', 'trial_unit',
        'is_bystander', 'is_first_draw', 'reference_price', 'reference_units',
    ] %}
    listed.chosen.{{ name }},
    {% endfor %}
    listed.chosen.left_out,
    coalesce(listed.chosen.left_out = 'in_published_event' and products.comes_back, false) as is_lent
from listed
inner join {{ ref('int_sellthrough__event_products') }} as products
    on listed.event_id = products.event_id and listed.chosen.stock_id = products.stock_id
