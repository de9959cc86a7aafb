{{ config(materialized='view') }}

{% for model, condition in [
    (ref('stg_sellthrough__sales'), 'location_id is null'),
    (ref('int_sellthrough__location_prices'), 'speaks_for_chain'),
] %}
select
    stock_id,
    day_number,
    units_sold,
    selling_price,
    shelf_price,
    full_price
from {{ model }}
where {{ condition }}
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
