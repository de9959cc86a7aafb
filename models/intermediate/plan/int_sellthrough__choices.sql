-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
{{ config(materialized=sellthrough.view_if_cheap()) }}

with listed as (
    select
        event_id,
        stock_id,
        {{ each_of('choices') }} as choice
    from {{ ref('sellthrough__prices') }}
)

select
    listed.event_id,
    {% for name in ['depth', 'price', 'is_open', 'is_chosen', 'units', 'profit', 'cash'] %}
    listed.choice.{{ name }},
    {% endfor %}
    products.item_id,
    products.full_price
from listed
inner join {{ ref('int_sellthrough__catalogue') }} as products on listed.stock_id = products.stock_id
