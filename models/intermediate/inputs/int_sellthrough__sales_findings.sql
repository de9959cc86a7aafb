{% set recent_days = 28 %}

-- The problems of the inputs that show only once the history is built. Each CTE that ends the query is one kind.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

history as (
    select * from {{ ref('int_sellthrough__product_history') }}
),

above_full_price as (
    select {{ finding(
        'above_full_price', 'min(sales.source_row)', 'min_by(selling_price, sales.source_row)', 'count(*)'
    ) }}
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join {{ ref('int_sellthrough__catalogue') }} as products on sales.stock_id = products.stock_id
    where sales.selling_price > coalesce(sales.full_price, products.full_price) + 0.005
    having count(*) > 0
),

short_last_week as (
    select {{ finding('short_last_week', value='last_date') }} from timeline
    where is_last_week_short
),

repeats as (
    select
        (select count(*) from {{ ref('stg_sellthrough__sales') }})
        - (select sum(weeks.count_locations) from {{ ref('int_sellthrough__weekly_sales') }} as weeks) as count_rows
    from timeline
    where is_weekly
),

repeated_weeks as (
    select {{ finding('repeated_weeks', count='count_rows') }} from repeats
    where count_rows > 0
),

weeks as (
    select
        week_number,
        sum(units) / avg(sum(units)) over (order by week_number rows between 4 preceding and 1 preceding) as share,
        week_number - lag(week_number) over (order by week_number) - 1 as count_missing
    from {{ ref('int_sellthrough__group_totals') }}
    group by week_number
),

-- Cover rests on the latest sales, so a stray date or a part week there would misplace every product.
quiet_last_week as (
    select {{ finding(
        'quiet_last_week', value=date_of_day('7 * week_number + week_start_day'), count='round(100 * share)',
        example="case when count_missing > 0 then ', after none in ' || count_missing || ' of the weeks before' else '' end"
    ) }}
    from weeks
    inner join timeline on weeks.week_number = timeline.last_week
    where weeks.share < 0.6
),

-- Too little is less than min_observations weeks at 10 points from each product's own usual depth.
few_prices as (
    select {{ finding('few_prices', value='product_group') }}
    from history
    where (select count(priced.depth_variation) from history as priced) > 0
    group by product_group
    having count(count_weeks) > 0 and coalesce(sum(depth_variation), 0) < {{ enough_observations() }} * 0.01
),

no_prices as (
    select {{ finding('no_prices') }}
    from history
    having
        count(count_weeks) > 0
        and count(depth_variation) + (select count(*) from {{ ref('stg_sellthrough__prices') }}) = 0
),

places as (
    select
        products.location_id,
        min(products.source_row) as source_row,
        max(products.stock_units) > 0 and count(history.count_weeks) = 0 as is_idle
    from {{ ref('stg_sellthrough__products') }} as products
    inner join history on products.stock_id = history.stock_id
    group by products.location_id
),

idle_location as (
    select {{ finding('idle_location', 'source_row', 'location_id') }} from places
    where is_idle and not (select min(others.is_idle) from places as others)
),

offers as (
    select
        prices.stock_id,
        prices.price,
        row_number() over (
            partition by prices.stock_id, prices.location_id
            order by prices.day_number desc, count(*) desc, prices.price desc
        ) as recency
    from {{ ref('int_sellthrough__location_prices') }} as prices
    inner join timeline on prices.day_number > timeline.last_day - {{ recent_days }}
    group by prices.stock_id, prices.location_id, prices.day_number, prices.price
),

-- A catalogue that gives the lowest of the locations' prices as the current price has settled the matter.
split as (
    select offers.stock_id
    from offers
    inner join {{ ref('stg_sellthrough__products') }} as products on offers.stock_id = products.stock_id
    where offers.recency = 1
    group by offers.stock_id
    having min(offers.price) < (1 - {{ coupon_share() }}) * least(max(offers.price), min(products.current_price))
),

split_prices as (
    select {{ finding('split_prices', value='min(stock_id)', count='count(*)') }} from split
    having count(*) > 0
)

{% for kind in [
    'above_full_price', 'short_last_week', 'repeated_weeks', 'quiet_last_week', 'few_prices', 'no_prices',
    'idle_location', 'split_prices',
] %}
select * from {{ kind }}
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
