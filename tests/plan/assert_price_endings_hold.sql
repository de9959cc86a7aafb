-- Every price has one of the endings, and is at least as deep as the discount shown.
with prices as (
    {{ ruled_prices(with_path=true) }}
)

select * from prices
where
    price_endings != ''
    and (
        price > full_price * (1 - depth) + 1e-6
        or (
            {% for period in [1, 10, 100, 1000] %}
            ' ' || price_endings || ' '
            not like '% '
            || cast(cast(cast(price as decimal(18, 4)) % {{ period }} as decimal(18, 4)) as string) || ' %'
            {{ 'and' if not loop.last }}
            {% endfor %}
        )
    )
