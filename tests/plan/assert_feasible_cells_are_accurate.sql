select * from {{ ref('feasible_region') }}
where
    is_feasible
    and (
        wape is null
        {% if var('wape_threshold') == 'auto' %}
        or coalesce(win_chance, 0) <= 0.5
        {% else %}
        or wape > {{ var('wape_threshold') | float }}
        {% endif %}
        or observations < {{ var('min_observations') | int }}
    )
