with plan as (
    select
        *,
        count(*) over (partition by event_id, product_id) as copies,
        price - full_price * (1 - depth) as above_depth
    from {{ ref('markdown_plan') }}
)

select * from plan
where not coalesce(
    copies = 1
    and price > 0
    and price < full_price
    and abs(above_depth) <= 0.501 / power(10, {{ var('price_decimals') | int }}),
    false
)
