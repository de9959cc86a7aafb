{#
    The one definition of the demand model's features, for training, validation and planning.

    `scope` names a CTE of (product_id, from_week): whose rows are wanted, and from when. Each product
    gets a row for every week of its life, so a lag is a calendar week even where sales have gaps.
    Only `depth` (the decision), the stock at the start and the columns known in advance describe the
    row's own week. `units_sold` is the target.
#}
{% macro feature_rows(scope) %}
{%- set sales = ref('int_sellthrough__weekly_sales') -%}
{%- set products = ref('int_sellthrough__catalogue') -%}
{%- set sales_attributes = sellthrough.attributes(sales) -%}
{%- set lags, carry_weeks, long_weeks = 8, 13, 26 -%}

with lives as (
    select
        products.product_id,
        products.full_price,
        products.stock_units,
        scope.from_week,
        timeline.last_week + 1 as plan_week,
        coalesce(seen.first_sale_week, timeline.last_week + 1) as first_week,
        {{ sellthrough.week_number(sellthrough.day_number('products.launch_date')) }} as launch_week,
        {{ sellthrough.week_number(sellthrough.day_number('products.exit_date')) }} as exit_week,
        -- The silence after a product has gone for good is not demand.
        case
            when products.stock_units > 0 then timeline.last_week + 1
            when seen.last_sale_week > timeline.last_week then timeline.last_week
            else seen.last_sale_week
        end as last_week
    from {{ products }} as products
    inner join {{ scope }} as scope on products.product_id = scope.product_id
    inner join {{ ref('int_sellthrough__product_history') }} as seen on products.product_id = seen.product_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
),

grid as (
    select
        product_id,
        full_price,
        stock_units,
        plan_week,
        {{ sellthrough.each_number(
            'greatest(least(first_week, plan_week), from_week - ' ~ (carry_weeks + long_weeks) ~ ')', 'last_week'
        ) }} as week_number
    from lives
    where last_week >= from_week and last_week >= least(first_week, plan_week)
),

recorded as (
    select
        grid.product_id,
        cast(grid.week_number as integer) as week_number,
        weeks.count_rows > 0 and not weeks.is_to_plan as is_trading,
        case when not weeks.is_to_plan then sales.units_sold end as units_sold,
        case when weeks.is_to_plan then grid.stock_units else sales.opening_stock end as opening_stock,
        case when weeks.is_to_plan then grid.full_price else sales.full_price end as listed_price,
        {%- for attribute in sales_attributes %}
        sales.{{ attribute.name }},
        {%- endfor %}
        grid.full_price as price_today,
        shelf.depth as shelf_depth,
        sales.depth
    from grid
    inner join {{ ref('int_sellthrough__weeks') }} as weeks on grid.week_number = weeks.week_number
    left join {{ sales }} as sales on grid.product_id = sales.product_id and grid.week_number = sales.week_number
    left join {{ ref('int_sellthrough__shelf_weeks') }} as shelf
        on grid.product_id = shelf.product_id and grid.week_number = shelf.week_number
),

carried as (
    select
        *,
        {{ sellthrough.last_known('depth', 'lately') }} as last_depth,
        {{ sellthrough.last_known('listed_price', 'lately') }} as last_listed_price,
        {{ sellthrough.last_known('opening_stock - units_sold', 'lately') }} as last_stock,
        {{ sellthrough.last_known('case when units_sold is not null then week_number end', 'lately') }} as last_row_week
    from recorded
    window lately as (
        partition by product_id order by week_number rows between {{ carry_weeks }} preceding and 1 preceding
    )
),

-- A week with no row sold nothing, unless the shop was shut or the shelf empty. Its price is the calendar's.
filled as (
    select
        product_id,
        week_number,
        units_sold is not null as is_recorded,
        depth is not null as is_priced,
        case
            when units_sold = 0 and opening_stock = 0 then null
            when units_sold is not null then units_sold
            when is_trading and last_row_week is not null and coalesce(last_stock, 1) > 0 then 0
        end as units_sold,
        coalesce(depth, shelf_depth, last_depth) as depth,
        coalesce(listed_price, last_listed_price, price_today) as full_price,
        coalesce(opening_stock, case when last_stock > 0 then last_stock end) as opening_stock,
        {%- for attribute in sales_attributes %}
        {{ attribute.name }},
        {%- endfor %}
        week_number - last_row_week as weeks_since_record
    from carried
),

lagged as (
    select
        *,
        {%- for lag in range(1, lags + 1) %}
        lag(units_sold, {{ lag }}) over past as units_lag_{{ lag }},
        lag(depth, {{ lag }}) over past as depth_lag_{{ lag }},
        {%- endfor %}
        {%- for weeks in (carry_weeks, long_weeks) %}
        count(units_sold) over last_{{ weeks }} as weeks_known_{{ weeks }},
        sum(units_sold) over last_{{ weeks }} as units_{{ weeks }},
        count(case when depth >= 0.05 then units_sold end) over last_{{ weeks }} as markdown_weeks_{{ weeks }},
        sum(case when depth >= 0.05 then units_sold end) over last_{{ weeks }} as markdown_units_{{ weeks }},
        avg(case when depth >= 0.05 and units_sold >= 0 then depth end) over last_{{ weeks }} as markdown_depth_{{ weeks }},
        {%- endfor %}
        avg(ln(1 + units_sold)) over last_{{ carry_weeks }} as log_units_mean_{{ carry_weeks }},
        avg(ln(1 + units_sold)) over last_{{ long_weeks }} as log_units_mean_{{ long_weeks }},
        avg(full_price) over last_{{ carry_weeks }} as past_full_price,
        {%- for attribute in sales_attributes if attribute.is_number %}
        lag({{ attribute.name }}) over past as lag_{{ attribute.label }},
        avg({{ attribute.name }}) over last_{{ carry_weeks }} as mean_{{ attribute.label }},
        {%- endfor %}
        lag(opening_stock) over past as stock_lag_1
    from filled
    window
        past as (partition by product_id order by week_number),
        {%- for weeks in (carry_weeks, long_weeks) %}
        last_{{ weeks }} as (
            partition by product_id order by week_number rows between {{ weeks }} preceding and 1 preceding
        ){{ ',' if not loop.last }}
        {%- endfor %}
)

{%- set features = {
    'full_price': 'lagged.full_price',
    'full_price_change': 'round(lagged.full_price / lagged.past_full_price, 5)',
    'opening_stock': 'lagged.opening_stock',
    'recent_cover': 'lagged.opening_stock / (lagged.units_lag_1 + 0.5)',
    'was_sold_out': 'cast(lagged.units_lag_1 >= lagged.stock_lag_1 as integer)',
    'weeks_since_record': 'lagged.weeks_since_record',
    'age_weeks': 'lagged.week_number - coalesce(lives.launch_week, least(lives.first_week, lives.plan_week))',
    'weeks_to_exit': 'lives.exit_week - lagged.week_number',
    'week_of_year': 'weekofyear(weeks.week)',
} %}
{%- for name in ['group_trend_4', 'group_trend_13', 'group_depth_change'] %}
    {%- do features.update({name: 'round(group_weeks.' ~ name ~ ', 6)'}) %}
{%- endfor %}
{%- for lag in range(1, lags + 1) %}
    {%- for name in ['units_lag_' ~ lag, 'depth_lag_' ~ lag] %}
        {%- do features.update({name: 'lagged.' ~ name}) %}
    {%- endfor %}
{%- endfor %}
{%- for n in (carry_weeks, long_weeks) %}
    {%- do features.update({
        'weeks_known_' ~ n: 'lagged.weeks_known_' ~ n,
        'units_mean_' ~ n: 'lagged.units_%d / nullif(lagged.weeks_known_%d, 0)' % (n, n),
        'log_units_mean_' ~ n: 'lagged.log_units_mean_' ~ n,
        'markdown_share_' ~ n: 'lagged.markdown_weeks_%d / nullif(lagged.weeks_known_%d, 0)' % (n, n),
        'markdown_depth_' ~ n: 'lagged.markdown_depth_' ~ n,
        'markdown_units_mean_' ~ n: 'lagged.markdown_units_%d / nullif(lagged.markdown_weeks_%d, 0)' % (n, n),
        'full_price_units_mean_' ~ n: '(lagged.units_%d - coalesce(lagged.markdown_units_%d, 0))' % (n, n)
            ~ ' / nullif(lagged.weeks_known_%d - lagged.markdown_weeks_%d, 0)' % (n, n),
    }) %}
{%- endfor %}
{%- set planned = sales_attributes | selectattr('is_planned') | list %}
{%- for attribute in sales_attributes if attribute.is_number %}
    {%- for name in ['lag_' ~ attribute.label, 'mean_' ~ attribute.label] %}
        {%- do features.update({name: 'lagged.' ~ name}) %}
    {%- endfor %}
    {%- if attribute in planned %}
        {%- do features.update({'planned_' ~ attribute.label: 'coalesce(lagged.' ~ attribute.name ~ ', 0)'}) %}
    {%- endif %}
{%- endfor %}

select
    lagged.product_id,
    lagged.week_number,
    weeks.is_to_plan,
    lagged.is_recorded,
    lagged.is_priced,
    lagged.units_sold,
    cast(lagged.depth as double) as depth,
    {%- for name, formula in features.items() %}
    cast({{ formula }} as float) as {{ name }},
    {%- endfor %}
    {%- for attribute in planned if not attribute.is_number %}
    lagged.{{ attribute.name }} as planned_{{ attribute.label }},
    {%- endfor %}
    {%- for attribute in sellthrough.attributes(products) %}
    products.{{ attribute.name }},
    {%- endfor %}
    products.product_group
from lagged
inner join lives on lagged.product_id = lives.product_id
inner join {{ products }} as products on lagged.product_id = products.product_id
inner join {{ ref('int_sellthrough__weeks') }} as weeks on lagged.week_number = weeks.week_number
left join {{ ref('int_sellthrough__group_weeks') }} as group_weeks
    on products.product_group = group_weeks.product_group and lagged.week_number = group_weeks.week_number
where lagged.week_number >= lives.from_week and (lagged.units_sold is not null or weeks.is_to_plan)
{% endmacro %}
