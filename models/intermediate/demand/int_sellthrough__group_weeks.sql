with totals as (
    select
        product_group,
        price_zone,
        week_number,
        {{ exact_sum('log_units') }} / sum(count_rows) as level,
        {{ exact_sum('depths') }} / sum(count_rows) as depth
    from {{ ref('int_sellthrough__group_totals') }}
    group by product_group, price_zone, week_number
),

-- Each row describes a group in a zone as it stood at the start of the following week.
trends as (
    select
        product_group,
        price_zone,
        week_number + 1 as week_number,
        level - avg(level) over last_4 as group_trend_4,
        level - avg(level) over last_13 as group_trend_13,
        depth - avg(depth) over last_13 as group_depth_change
    from totals
    window
        last_4 as (
            partition by product_group, price_zone order by week_number range between 4 preceding and 1 preceding
        ),
        last_13 as (
            partition by product_group, price_zone order by week_number range between 13 preceding and 1 preceding
        )
),

seen as (
    select * from {{ ref('int_sellthrough__seen_prices') }}
),

unseen as (
    select * from {{ ref('int_sellthrough__unseen_prices') }}
),

weeks_of_silent_items as (
    {% for name, units in [('seen', 'plain_units'), ('unseen', 'cast(0 as decimal(18, 6))')] %}
    select
        item_id,
        product_group,
        price_zone,
        week_number,
        depth,
        {{ units }} as plain_units,
        {{ name == 'unseen' }} as is_silent
    from {{ name }}
    where item_id in (select unseen.item_id from unseen)
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

-- A silent week is weighed just as a seen one is, or the pressure would tell which products sold in it.
silent_rates as (
    select
        *,
        cast(sum(plain_units) over recent as double) / nullif(count(plain_units) over recent, 0) as rate_before
    from weeks_of_silent_items
    window recent as (
        partition by item_id order by week_number range between {{ rate_weeks() }} preceding and 1 preceding
    )
),

prices as (
    select
        product_group,
        price_zone,
        week_number,
        depth,
        rate_before
    from seen

    union all

    select
        product_group,
        price_zone,
        week_number,
        depth,
        rate_before
    from silent_rates
    where is_silent
),

-- The pressure is the share by which a week's discounts would usually lift the whole group, if none took from another.
pressures as (
    select
        product_group,
        price_zone,
        week_number,
        {{ exact_sum('rate_before * (' ~ usual_lift('depth') ~ ' - 1)') }} / nullif({{ exact_sum('rate_before') }}, 0)
            as pressure
    from prices
    group by product_group, price_zone, week_number
),

joined as (
    select
        trends.group_trend_4,
        trends.group_trend_13,
        trends.group_depth_change,
        pressures.pressure as group_pressure,
        coalesce(trends.product_group, pressures.product_group) as product_group,
        coalesce(trends.price_zone, pressures.price_zone) as price_zone,
        coalesce(trends.week_number, pressures.week_number) as week_number
    from trends
    full join pressures
        on
            trends.product_group = pressures.product_group
            and trends.price_zone = pressures.price_zone
            and trends.week_number = pressures.week_number
)

select
    *,
    avg(group_pressure) over last_1 as group_pressure_1,
    avg(group_pressure) over last_4 as group_pressure_4,
    avg(group_pressure) over last_13 as group_pressure_13
from joined
window
    last_1 as (partition by product_group, price_zone order by week_number range between 1 preceding and 1 preceding),
    last_4 as (partition by product_group, price_zone order by week_number range between 4 preceding and 1 preceding),
    last_13 as (partition by product_group, price_zone order by week_number range between 13 preceding and 1 preceding)
