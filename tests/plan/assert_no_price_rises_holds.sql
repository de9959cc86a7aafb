with prices as (
    {{ ruled_prices() }}
)

select * from prices
where no_price_rises and (eve_price is null or price > eve_price + 1e-6)
