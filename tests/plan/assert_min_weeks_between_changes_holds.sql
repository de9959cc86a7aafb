with prices as (
    {{ ruled_prices() }}
)

select * from prices
where weeks_since_change < min_weeks_between_changes and abs(price - current_price) > 0.501 * {{ coin() }}
