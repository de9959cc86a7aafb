{# The depth on the shelf in a week of sales, which a customer's coupon does not change. #}
{% macro shelf_depth(sales, shelf) -%}
    case when {{ shelf }}.source = 'prices' then {{ shelf }}.depth else {{ sales }}.shelf_depth end
{%- endmacro %}


{# The depth that a style's sales in a week imply for its sizes and locations that sold nothing, as a subquery. #}
{% macro silent_prices() -%}
    (
        select
            item_id,
            week_number,
            -- Up to this week, the zone's markdowns have mostly been those of single locations.
            case when sum(locality) over (partition by price_zone order by week_number) > 0 then local_depth else depth end
                as depth
        from {{ ref('int_sellthrough__seen_prices') }}
        where count_members > 1
    )
{%- endmacro %}


{#
    The one definition of the demand model's features, for training, validation and planning.

    `scope` names a CTE of (size_run_id, from_week): whose rows are wanted, and from when. Each product
    gets a row for every week of its life, so a lag is a calendar week even where sales have gaps.
    Of the features, only the stock at the start and the columns known in advance describe the row's own
    week. `units_sold` is the target. The columns beside it are the week's prices and how they were set,
    and `stock_limit`, which may be traced from later sales. `is_price_paid` marks a depth that coupons may be part of.

    A week with an offer at the checkout counts as unknown. `with_promotions` gives its row too, with its sales in
    `promoted_units`.
#}
{% macro feature_rows(scope, with_promotions=false) %}
{%- set sales = ref('int_sellthrough__weekly_sales') -%}
{%- set products = ref('int_sellthrough__catalogue') -%}
{%- set sales_attributes = sellthrough.attributes(sales) -%}
{%- set lags, carry_weeks, long_weeks, year, style_weeks = 8, 13, 26, 52, (4, 13, 26) -%}
{#- A steady seller sells so many units, in such a share of its weeks. -#}
{%- set steady_units, steady_share = 5, 0.7 -%}

with lives as (
    select
        products.stock_id,
        products.item_id,
        case when products.style_id is not null then products.size_run_id end as size_run_id,
        products.full_price,
        case when products.pool_id is null then products.stock_units end as stock_units,
        seen.price_zone,
        scope.from_week,
        timeline.last_week + 1 as plan_week,
        seen.launch_week,
        seen.exit_week,
        seen.first_week,
        seen.last_week,
        seen.last_sale_week,
        seen.has_traceable_stock,
        seen.has_receipts,
        products.product_group,
        -- A product that is past its exit is on no shelf, unless it sells.
        case when seen.exit_week is not null then greatest(seen.exit_week, seen.last_sale_week) end as last_shelf_week
    from {{ products }} as products
    inner join {{ scope }} as scope on products.size_run_id = scope.size_run_id
    inner join {{ ref('int_sellthrough__product_history') }} as seen on products.stock_id = seen.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
),

grid as (
    select
        *,
        {{ sellthrough.each_number(
            'greatest(first_week, from_week - ' ~ (carry_weeks + year) ~ ')', 'last_week'
        ) }} as week_number
    from lives
    -- A product that has gone still counts for the past of its style.
    where last_week >= from_week - case when size_run_id is null then 0 else {{ long_weeks }} end and last_week >= first_week
),

recorded as (
    select
        grid.stock_id,
        grid.size_run_id,
        cast(grid.week_number as integer) as week_number,
        weeks.is_to_plan,
        weeks.is_outage,
        offers.week_number is not null as is_promoted,
        grid.has_receipts,
        coalesce(gains.received_units, 0) as received_units,
        coalesce(gains.received_units + gains.returned_units, 0) as gained_units,
        grid.week_number < grid.last_sale_week as sells_again,
        weeks.count_rows > 0 and not weeks.is_to_plan and coalesce(grid.week_number <= grid.last_shelf_week, true)
            as is_trading,
        case when not weeks.is_to_plan then sales.units_sold end as units_sold,
        case when weeks.is_to_plan then grid.stock_units else sales.opening_stock end as opening_stock,
        case when weeks.is_to_plan then grid.stock_units else sales.stock_before_deliveries end as counted_stock,
        case when grid.has_traceable_stock then grid.stock_units end as stock_today,
        case when weeks.is_to_plan then grid.full_price else sales.full_price end as listed_price,
        {%- for attribute in sales_attributes %}
        sales.{{ attribute.name }},
        {%- endfor %}
        grid.full_price as price_today,
        coalesce(shelf.source = 'event', false) as is_planned,
        not coalesce(sales.has_shelf_price, shelf.depth is not null) and coalesce(shelf.source != 'prices', true)
            as is_price_paid,
        coalesce({{ sellthrough.shelf_depth('sales', 'shelf') }}, shelf.depth, style.depth, unseen.depth) as depth
    from grid
    inner join {{ ref('int_sellthrough__weeks') }} as weeks on grid.week_number = weeks.week_number
    left join {{ sales }} as sales on grid.stock_id = sales.stock_id and grid.week_number = sales.week_number
    left join {{ ref('int_sellthrough__shelf_weeks') }} as shelf
        on grid.stock_id = shelf.stock_id and grid.week_number = shelf.week_number
    left join {{ sellthrough.silent_prices() }} as style
        on grid.item_id = style.item_id and grid.week_number = style.week_number
    left join {{ ref('int_sellthrough__unseen_prices') }} as unseen
        on grid.item_id = unseen.item_id and grid.week_number = unseen.week_number
    left join {{ ref('int_sellthrough__stock_gains') }} as gains
        on grid.stock_id = gains.stock_id and grid.week_number = gains.week_number
    left join (select distinct product_group, week_number from {{ ref('int_sellthrough__promotion_weeks') }}) as offers
        on grid.product_group = offers.product_group and grid.week_number = offers.week_number
),

carried as (
    select
        *,
        {{ sellthrough.last_known('listed_price', 'lately') }} as last_listed_price,
        case
            when
                max(case when units_sold is not null then week_number end) over so_far
                = max(case when counted_stock - units_sold is not null then week_number end) over so_far
                then {{ sellthrough.last_known('counted_stock + received_units - units_sold', 'so_far') }}
        end as last_stock,
        week_number - max(case when units_sold is not null then week_number end) over so_far as weeks_since_record,
        count(*) over lately as weeks_lately,
        count(units_sold) over lately as rows_lately,
        avg(ln(1 + units_sold)) over lately as log_units_lately,
        -- With what came in during the week.
        stock_today + sum(coalesce(units_sold, 0) - gained_units) over from_now + gained_units as traced_stock
    from recorded
    window
        lately as (
            partition by stock_id order by week_number rows between {{ carry_weeks }} preceding and 1 preceding
        ),
        so_far as (partition by stock_id order by week_number rows between unbounded preceding and 1 preceding),
        from_now as (partition by stock_id order by week_number rows between current row and unbounded following)
),

-- A week with no row sold nothing, unless the shop was shut or the shelf empty. With no stock on record, a steady
-- seller that falls silent for a while is taken to have been off the shelf.
counted as (
    select
        *,
        case
            when is_outage or (units_sold = 0 and opening_stock + received_units = 0) then null
            when has_receipts and traced_stock = 0 and coalesce(units_sold, 0) = 0 then null
            when units_sold is not null then units_sold
            when not is_trading or last_stock + received_units <= 0 then null
            when
                last_stock is null
                and sells_again
                and weeks_since_record <= {{ lags }}
                and log_units_lately >= ln(1 + {{ steady_units }})
                and rows_lately >= {{ steady_share }} * (weeks_lately + 1 - weeks_since_record)
                then null
            else 0
        end as units
    from carried
),

filled as (
    select
        stock_id,
        size_run_id,
        week_number,
        is_to_plan,
        is_planned,
        is_price_paid,
        case when not is_promoted then units end as units_sold,
        case when is_promoted then units end as promoted_units,
        depth,
        coalesce(listed_price, last_listed_price, price_today) as full_price,
        coalesce(opening_stock, case when last_stock > 0 then last_stock end) as opening_stock,
        coalesce(counted_stock, case when last_stock > 0 then last_stock end) + received_units as stock_to_sell,
        -- Less than was sold means that the receipts are wrong.
        case when traced_stock >= coalesce(units, 0) then traced_stock end as traced_stock,
        {%- for attribute in sales_attributes %}
        {{ attribute.name }},
        {%- endfor %}
        weeks_since_record
    from counted
),

style_totals as (
    select
        size_run_id,
        week_number,
        count(case when is_to_plan then 1 else coalesce(units_sold, promoted_units) end) as count_sizes,
        avg(units_sold) as units
    from filled
    where size_run_id is not null
    group by size_run_id, week_number
),

-- A style's weeks before this one, in units for each size on the shelf.
styles as (
    select
        style_totals.size_run_id,
        style_totals.week_number,
        style_totals.count_sizes,
        {%- for weeks in style_weeks %}
        avg(style_totals.units) over (
            partition by style_totals.size_run_id order by style_totals.week_number
            range between {{ weeks }} preceding and 1 preceding
        ) as units_mean_{{ weeks }},
        {%- endfor %}
        style_totals.count_sizes / ranges.count_sizes as size_run
    from style_totals
    inner join (select size_run_id, count(*) as count_sizes from lives group by size_run_id) as ranges
        on style_totals.size_run_id = ranges.size_run_id
),

lagged as (
    select
        *,
        {%- for lag in range(1, lags + 1) %}
        lag(units_sold, {{ lag }}) over past as units_lag_{{ lag }},
        lag(depth, {{ lag }}) over past as depth_lag_{{ lag }},
        lag(cast(is_planned as integer), {{ lag }}) over past as was_planned_{{ lag }},
        {%- endfor %}
        {%- for weeks in (carry_weeks, long_weeks) %}
        count(units_sold) over last_{{ weeks }} as weeks_known_{{ weeks }},
        sum(units_sold) over last_{{ weeks }} as units_{{ weeks }},
        count(case when {{ sellthrough.is_marked_down() }} then units_sold end) over last_{{ weeks }} as markdown_weeks_{{ weeks }},
        sum(case when {{ sellthrough.is_marked_down() }} then units_sold end) over last_{{ weeks }} as markdown_units_{{ weeks }},
        avg(case when {{ sellthrough.is_marked_down() }} and units_sold >= 0 then depth end) over last_{{ weeks }} as markdown_depth_{{ weeks }},
        avg(case when {{ sellthrough.is_marked_down() }} then cast(is_planned as integer) end) over last_{{ weeks }} as was_planned_in_{{ weeks }},
        {%- endfor %}
        avg(ln(1 + units_sold)) over last_{{ carry_weeks }} as log_units_mean_{{ carry_weeks }},
        avg(ln(1 + units_sold)) over last_{{ long_weeks }} as log_units_mean_{{ long_weeks }},
        avg(ln(1 + units_sold)) over last_{{ year }} as log_units_mean_{{ year }},
        avg(depth) over last_{{ year }} as depth_mean_{{ year }},
        lag(units_sold, {{ year }}) over past as units_lag_{{ year }},
        lag(depth, {{ year }}) over past as depth_lag_{{ year }},
        lag(full_price) over past as last_full_price,
        avg(full_price) over last_{{ carry_weeks }} as past_full_price,
        avg(full_price) over last_{{ long_weeks }} as usual_full_price,
        avg(full_price * (1 - depth)) over last_4 as recent_price,
        {%- for attribute in sales_attributes if attribute.is_number %}
        lag({{ attribute.name }}) over past as lag_{{ attribute.label }},
        avg({{ attribute.name }}) over last_{{ carry_weeks }} as mean_{{ attribute.label }},
        {%- endfor %}
        lag(promoted_units) over past is not null as was_promoted,
        lag(stock_to_sell) over past as stock_lag_1
    from filled
    window
        past as (partition by stock_id order by week_number),
        {%- for weeks in (4, carry_weeks, long_weeks, year) %}
        last_{{ weeks }} as (
            partition by stock_id order by week_number rows between {{ weeks }} preceding and 1 preceding
        ){{ ',' if not loop.last }}
        {%- endfor %}
)

{%- set features = {
    'full_price': 'lagged.full_price * products.exchange_rate',
    'full_price_change': 'round(lagged.full_price / lagged.past_full_price, 5)',
    'full_price_change_1': 'round(lagged.full_price / lagged.last_full_price, 5)',
    'full_price_change_26': 'round(lagged.full_price / lagged.usual_full_price, 5)',
    'full_over_recent_price': 'round(lagged.full_price / nullif(lagged.recent_price, 0), 5)',
    'log_units_mean_52': 'lagged.log_units_mean_52',
    'depth_mean_52': 'round(lagged.depth_mean_52, 6)',
    'opening_stock': 'lagged.opening_stock',
    'recent_cover': 'lagged.opening_stock / (lagged.units_lag_1 + 0.5)',
    'was_sold_out': 'cast(lagged.units_lag_1 >= lagged.stock_lag_1 as integer)',
    'weeks_since_record': 'lagged.weeks_since_record',
    'age_weeks': 'lagged.week_number - coalesce(lives.launch_week, lives.first_week)',
    'weeks_to_exit': 'lives.exit_week - lagged.week_number',
    'week_of_year': 'weekofyear(weeks.week)',
    'count_sizes': 'styles.count_sizes',
    'size_run': 'styles.size_run',
    'zone_units_1': 'round(cast(zone_weeks.plain_units as double) / zone_weeks.count_members, 6)',
    'zone_rate': 'round(zone_weeks.rate_after / zone_weeks.count_members, 6)',
} %}
{%- for weeks in style_weeks %}
    {%- do features.update({'style_units_mean_' ~ weeks: 'round(styles.units_mean_%d, 6)' % weeks}) %}
{%- endfor %}
{%- for name in [
    'group_trend_4', 'group_trend_13', 'group_depth_change', 'group_pressure_1', 'group_pressure_4', 'group_pressure_13'
] %}
    {%- do features.update({name: 'round(group_weeks.' ~ name ~ ', 6)'}) %}
{%- endfor %}
{%- for lag in range(1, lags + 1) | list + [year] %}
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
    lagged.stock_id,
    lagged.week_number,
    weeks.is_to_plan,
    lagged.units_sold,
    lagged.promoted_units,
    cast(coalesce(lagged.stock_to_sell, lagged.traced_stock) as double) as stock_limit,
    cast(lagged.depth as double) as depth,
    cast(round(group_weeks.group_pressure, 6) as float) as group_pressure,
    lagged.is_planned,
    lagged.is_price_paid,
    {%- for span in range(1, lags + 1) | list + ['in_' ~ carry_weeks, 'in_' ~ long_weeks] %}
    cast(lagged.was_planned_{{ span }} as float) as was_planned_{{ span }},
    {%- endfor %}
    drawn.stratum as draw_stratum,
    drawn.lot as draw_lot,
    drawn.unit as draw_item,
    drawn.depth as draw_depth,
    {%- for name, formula in features.items() %}
    cast({{ formula }} as float) as {{ name }},
    {%- endfor %}
    {%- for attribute in planned if not attribute.is_number %}
    lagged.{{ attribute.name }} as planned_{{ attribute.label }},
    {%- endfor %}
    {%- for attribute in sellthrough.attributes(products) %}
    products.{{ attribute.name }},
    {%- endfor %}
    products.department,
    products.product_group,
    products.product_id,
    products.location_id,
    products.price_zone
from lagged
inner join lives on lagged.stock_id = lives.stock_id
inner join {{ products }} as products on lagged.stock_id = products.stock_id
inner join {{ ref('int_sellthrough__weeks') }} as weeks on lagged.week_number = weeks.week_number
left join {{ ref('int_sellthrough__group_weeks') }} as group_weeks
    on products.product_group = group_weeks.product_group and lives.price_zone = group_weeks.price_zone
    and lagged.week_number = group_weeks.week_number
left join (
    select item_id, week_number + 1 as week_number, plain_units, rate_after, count_members
    from {{ ref('int_sellthrough__seen_prices') }}
    inner join {{ ref('sellthrough__history_gate') }} as grain on grain.is_by_location
) as zone_weeks
    on lives.item_id = zone_weeks.item_id and lagged.week_number = zone_weeks.week_number and not lagged.was_promoted
left join styles on lagged.size_run_id = styles.size_run_id and lagged.week_number = styles.week_number
left join {{ ref('int_sellthrough__drawn_prices') }} as drawn
    on lagged.stock_id = drawn.stock_id and lagged.week_number = drawn.week_number
where
    lagged.week_number >= lives.from_week
    and (lagged.units_sold is not null or weeks.is_to_plan{{ ' or lagged.promoted_units is not null' if with_promotions }})
{% endmacro %}
