-- Where only one of the two inputs has locations, it is summed over them.
with counts as (
    {% for name in ['products', 'sales'] %}
    select count(location_id) as count_located from {{ ref('raw_sellthrough__' ~ name) }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select min(count_located) > 0 as is_by_location from counts
