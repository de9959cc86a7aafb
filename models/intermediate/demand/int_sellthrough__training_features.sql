{% set sample_rows, rare_rows = 400000, 300 %}

-- A long history is sampled by style and location, which keeps each one's sizes and weeks together.
with rate as (
    select {{ sample_rows }} / sum(greatest(last_week - first_week, count_weeks)) as share
    from {{ ref('int_sellthrough__product_history') }}
),

products as (
    select
        products.*,
        products.draw < rate.share as is_sampled
    from {{ ref('int_sellthrough__product_history') }} as products
    cross join rate
),

-- Depths that the sample would hold too few weeks of get weeks from other products too.
rare_cells as (
    select
        totals.product_group,
        totals.depth_step,
        {{ rare_rows }} / sum(totals.count_rows) as share
    from {{ ref('int_sellthrough__group_totals') }} as totals
    where totals.depth_step > 0
    group by totals.product_group, totals.depth_step
),

-- With very many groups every cell is rare, so these weeks are limited in number.
rare_weeks as (
    select
        sales.stock_id,
        sales.week_number
    from products
    inner join rare_cells on products.product_group = rare_cells.product_group and products.draw < rare_cells.share
    inner join {{ ref('int_sellthrough__weekly_sales') }} as sales
        on products.stock_id = sales.stock_id and rare_cells.depth_step = round(sales.depth * 20)
    where not products.is_sampled
    order by products.draw / rare_cells.share, sales.stock_id, sales.week_number
    limit {{ sample_rows // 20 }}
),

-- So do the prices that were drawn at random, as far as there is room.
drawn_weeks as (
    select
        drawn.stock_id,
        drawn.week_number
    from {{ ref('int_sellthrough__drawn_prices') }} as drawn
    inner join products on drawn.stock_id = products.stock_id
    where not products.is_sampled
    order by products.draw, drawn.stock_id, drawn.week_number
    limit {{ sample_rows // 20 }}
),

extra_weeks as (
    select * from rare_weeks
    union
    select * from drawn_weeks
),

wanted as (
    select
        products.size_run_id,
        min(coalesce(extra_weeks.week_number, 0)) as from_week
    from products
    left join extra_weeks on products.stock_id = extra_weeks.stock_id
    where products.is_sampled or extra_weeks.stock_id is not null
    group by products.size_run_id
),

features as (
    {{ feature_rows('wanted', with_promotions=true) }}
)

select
    features.*,
    {{ usual_lift('coalesce(features.depth, 0)') }} as usual_lift,
    '{{ local_md5(feature_rows("wanted")) }}' as definition
from features
inner join products on features.stock_id = products.stock_id
left join extra_weeks
    on features.stock_id = extra_weeks.stock_id and features.week_number = extra_weeks.week_number
where not features.is_to_plan and (products.is_sampled or extra_weeks.stock_id is not null)
