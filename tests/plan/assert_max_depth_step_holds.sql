with prices as (
    {{ ruled_prices() }}
)

select * from prices
where abs(price - least(current_price, full_price)) > max_depth_step * full_price + {{ coin() }}
