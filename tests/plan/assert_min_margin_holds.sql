with prices as (
    {{ ruled_prices(with_path=true) }}
)

select * from prices
where
    min_margin is not null
    and (unit_cost is null or price / (1 + tax_rate) * (1 - min_margin) < unit_cost - 1e-6)
