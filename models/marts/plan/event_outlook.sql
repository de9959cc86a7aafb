{% set scenarios = [
    ('plan', 'prices.price', ''), ('ithax', 'products.ithax_price', 'ithax_'),
    ('no_markdown', 'products.full_price', 'no_markdown_'),
] %}

with outcomes as (
    {% for scenario, price, prefix in scenarios %}
    select
        prices.event_id,
        '{{ scenario }}' as scenario,
        {% for name in ['expected_units', 'units_low', 'units_high', 'shop_profit', 'cautious_shop_profit'] %}
        {{ 'prices.' ~ prefix ~ name }} as {{ name }},
        {% endfor %}
        {{ price }} / (1 + products.tax_rate) * products.exchange_rate as net_price,
        products.unit_cost * products.exchange_rate as unit_cost,
        products.stock_units
    from {{ ref('sellthrough__prices') }} as prices
    inner join {{ ref('int_sellthrough__selection') }} as products
        on prices.event_id = products.event_id and prices.stock_id = products.stock_id
    where prices.expected_units is not null and prices.left_out is null
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

profits as (
    select
        *,
        expected_units * (net_price - unit_cost) as expected_profit
    from outcomes
),

totals as (
    select
        event_id,
        scenario,
        sum(expected_units) as expected_units,
        sum(expected_units * net_price) as expected_revenue,
        case when count(expected_profit) = count(*) then sum(expected_profit) end as expected_profit,
        -- A zone may sell more than its share of a pool.
        sum(expected_units) / greatest(sum(stock_units), sum(expected_units)) as sell_through,
        max(shop_profit) as shop_profit,
        max(cautious_shop_profit) as cautious_shop_profit,
        sum(abs(expected_profit)) as scale,
        sum({{ profit_variance('(net_price - unit_cost)', 'units_low', 'units_high') }}) as variance
    from profits
    group by event_id, scenario
),

past as (
    select coalesce(avg(shared_variance), 0) as shared_variance
    from {{ ref('int_sellthrough__profit_errors') }}
)

select
    totals.event_id,
    totals.scenario,
    totals.expected_units,
    totals.expected_revenue,
    totals.expected_profit,
    totals.expected_profit - {{ half_range('totals.variance', 'totals.scale', 'past.shared_variance') }} as profit_low,
    totals.expected_profit + {{ half_range('totals.variance', 'totals.scale', 'past.shared_variance') }} as profit_high,
    totals.sell_through,
    totals.shop_profit,
    totals.cautious_shop_profit
from totals
cross join past
