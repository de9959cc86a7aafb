with prices as (
    {{ ruled_prices() }}
)

select * from prices
where weeks_on_sale < min_weeks_on_sale
