select * from {{ ref('feasible_region') }}
where
    is_feasible
    and (
        wape is null
        or wape > {{ var('wape_threshold') | float }}
        or observations < {{ var('min_observations') | int }}
    )
