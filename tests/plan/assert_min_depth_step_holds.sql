with prices as (
    {{ ruled_prices() }}
)

select * from prices
where
    arm != 'inclusion'
    and abs(price - least(eve_price, full_price))
    between {{ coin() }} and min_depth_step * full_price - {{ coin() }} - 1e-6
