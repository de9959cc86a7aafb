with plan as (
    select
        *,
        count(*) over (partition by event_id, product_id) as copies,
        price - full_price * (1 - depth) as above_depth
    from {{ ref('markdown_plan') }}
)

select * from plan
where
    copies > 1
    or above_depth is null
    or price <= 0
    or price >= full_price
    or abs(above_depth) > 0.501 / power(10, {{ var('price_decimals') | int }})
