with prices as (
    {{ ruled_prices(with_path=true) }}
)

select * from prices
where depth > max_depth + 1e-6
