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
    -- It is of the season, though it can get no cut now.
    coalesce(
        products.is_season and products.exit_day is not null and products.carried_depth is null and case
            when products.is_taken then listed.chosen.left_out = 'in_published_event' and products.comes_back
            when listed.chosen.left_out = 'excluded' then products.review_day is not null
            else
                products.is_open and listed.chosen.left_out not in (
                    'out_of_scope', 'replenished', 'no_exit_date', 'manual', 'group_has_no_target', 'event_unreachable'
                )
        end,
        false
    ) as is_sidelined
from listed
inner join {{ ref('int_sellthrough__event_products') }} as products
    on listed.event_id = products.event_id and listed.chosen.stock_id = products.stock_id
