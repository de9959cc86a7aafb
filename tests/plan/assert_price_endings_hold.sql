-- Every price has one of the endings, and is at least as deep as the discount shown, by less than a step of the ladder.
with prices as (
    {{ ruled_prices(with_path=true) }}
),

steps as (
    select
        event_id,
        depth - lag(depth, 1, 0) over (partition by event_id order by depth) as step
    from {{ ref('int_sellthrough__event_bands') }}
),

ladders as (
    select
        event_id,
        max(step) as widest_step
    from steps
    group by event_id
),

laddered as (
    select
        prices.*,
        ladders.widest_step
    from prices
    inner join ladders on prices.event_id = ladders.event_id
)

select * from laddered
where
    price_endings != ''
    and (
        price > full_price * (1 - depth) + 1e-6
        or price < full_price * (1 - depth - widest_step) - 1e-6
        or (
            {% for period in [1, 10, 100, 1000] %}
            ' ' || price_endings || ' '
            not like '% '
            || cast(cast(cast(price as decimal(18, 4)) % {{ period }} as decimal(18, 4)) as string) || ' %'
            {{ 'and' if not loop.last }}
            {% endfor %}
        )
    )
