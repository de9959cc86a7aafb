with paths as (
    select
        paths.*,
        products.full_price,
        products.exchange_rate
    from {{ path_weeks(with_sidelined=true) }} as paths
    inner join {{ ref('int_sellthrough__catalogue') }} as products on paths.stock_id = products.stock_id
),

sold as (
    select
        past.event_id,
        weeks.week,
        coalesce(sum(sales.units_sold), 0) as units,
        sum(
            sales.units_sold * coalesce(sales.selling_price, sales.full_price, products.full_price)
            * products.exchange_rate
        ) as takings,
        sum(sales.units_sold * coalesce(sales.full_price, products.full_price) * products.exchange_rate)
            as at_full_price,
        round(sum(past.stock_left), 6) as stock_left
    from {{ ref('int_sellthrough__season_weeks') }} as past
    inner join {{ ref('int_sellthrough__catalogue') }} as products on past.stock_id = products.stock_id
    inner join {{ ref('int_sellthrough__weeks') }} as weeks on past.week_number = weeks.week_number
    left join {{ ref('int_sellthrough__weekly_sales') }} as sales
        on past.stock_id = sales.stock_id and past.week_number = sales.week_number
    where not weeks.is_to_plan
    group by past.event_id, weeks.week
),

-- The season's products that have exited, or are no longer planned, keep the stock that they have.
left_over as (
    select
        members.event_id,
        sum(products.stock_units) as units
    from {{ ref('int_sellthrough__season_products') }} as members
    inner join {{ ref('int_sellthrough__catalogue') }} as products on members.stock_id = products.stock_id
    where not members.has_path
    group by members.event_id
),

-- What a product leaves at its exit is still unsold in the later weeks.
weeks as (
    {% for scenario, price, units, left in [
        ('plan', 'price_paid', 'expected_units', 'stock_left'),
        ('no_further_cut', 'idle_price_paid', 'idle_units', 'idle_stock_left'),
    ] %}
    select
        event_id,
        '{{ scenario }}' as scenario,
        week,
        sum({{ units }}) as units,
        sum({{ units }} * {{ price }} * exchange_rate) as takings,
        sum({{ units }} * full_price * exchange_rate) as at_full_price,
        sum(case when is_last_week then 0 else {{ left }} end)
        + sum(sum(case when is_last_week then {{ left }} else 0 end)) over (partition by event_id order by week)
            as stock_left
    from paths
    group by event_id, week

    union all
    {% endfor %}

    select
        event_id,
        'actual' as scenario,
        week,
        units,
        takings,
        at_full_price,
        stock_left
    from sold
)

select
    weeks.event_id,
    weeks.scenario,
    weeks.week,
    weeks.units,
    weeks.stock_left + coalesce(left_over.units, 0) as stock_left,
    weeks.takings / nullif(weeks.units, 0) as average_price,
    1 - weeks.takings / nullif(weeks.at_full_price, 0) as depth
from weeks
left join left_over on weeks.event_id = left_over.event_id and weeks.scenario != 'actual'
