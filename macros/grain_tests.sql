{# No two rows are alike in these columns. An empty cell, as the location of a shop that has none, counts as a value. #}
{% test unique_combination_of_columns(model, combination_of_columns) %}
    select {% for name in combination_of_columns %}{{ adapter.quote(name) }}, {% endfor %}count(*) as count_rows
    from {{ model }}
    group by {% for name in combination_of_columns %}{{ adapter.quote(name) }}{{ ', ' if not loop.last }}{% endfor %}
    having count(*) > 1
{% endtest %}
