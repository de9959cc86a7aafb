with prices as (
    {{ ruled_prices() }}
)

select * from prices
where no_price_rises and price > current_price + 1e-6
