{% set products = ref('int_sellthrough__catalogue') %}
{# A first week of up to this many units is a slow seller's, which may have stood unsold since its launch. #}
{% set few_units = 3 %}
{# A silence in which this many units were due is taken for an empty shelf. #}
{% set units_due = 3 %}

-- One pass over the sales for all that later models ask of a product's whole past.
with spans as (
    select
        stock_id,
        min(week_number) as first_sale_week,
        max(week_number) as last_sale_week,
        min_by(units_sold, week_number) as first_units,
        {{ exact_sum('units_sold / ' ~ usual_lift('coalesce(depth, 0)')) }} as plain_units,
        max_by({{ usual_lift('coalesce(depth, 0)') }}, week_number) as last_lift,
        count(*) as count_weeks,
        count(depth) * var_pop(depth) as depth_variation
    from {{ ref('int_sellthrough__weekly_sales') }}
    where units_sold is not null
    group by stock_id
),

products as (
    select
        products.stock_id,
        products.product_group,
        products.location_id,
        products.price_zone,
        products.style_id,
        products.item_id,
        products.size_run_id,
        products.pool_id,
        {{ stock_id('coalesce(products.style_id, products.product_id)', 'products.location_id') }} as drawn_by,
        products.stock_units,
        products.is_replenished,
        products.stock_id in (
            select gains.stock_id from {{ ref('int_sellthrough__stock_gains') }} as gains
            where gains.received_units > 0
        ) as has_receipts,
        spans.first_sale_week,
        spans.last_sale_week,
        spans.first_units,
        spans.plain_units,
        spans.last_lift,
        spans.count_weeks,
        spans.depth_variation,
        timeline.first_week as first_week_of_records,
        timeline.last_week + 1 as plan_week,
        {{ week_number(day_number('products.launch_date')) }} as launch_week,
        {{ week_number(day_number('products.exit_date')) }} as exit_week,
        min(spans.first_sale_week) over (partition by products.size_run_id) as first_item_week
    from {{ products }} as products
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    left join spans on products.stock_id = spans.stock_id
),

-- Where no product past its exit has stock, the shop writes its leftovers off, and a stock of 0 is no sell-out.
habits as (
    select coalesce(max(case when exit_week < plan_week - 1 then stock_units end), 0) = 0 as writes_off from products
),

starts as (
    select
        *,
        case
            when first_sale_week is not null and first_units not between 1 and {{ few_units }} then first_sale_week
            when launch_week is not null then least(greatest(launch_week, first_week_of_records), first_sale_week)
            else first_item_week
        end as first_shelf_week
    from products
),

ends as (
    select
        starts.*,
        coalesce(
            habits.writes_off
            and starts.stock_units = 0
            and starts.exit_week < starts.plan_week
            -- The last sale ends the span, so it is not counted in the rate.
            and coalesce(
                (starts.plain_units * starts.last_lift - 1) * (starts.exit_week - starts.last_sale_week)
                < {{ units_due }} * (starts.last_sale_week - starts.first_shelf_week + 1),
                starts.first_item_week is not null
            ),
            false
        ) as is_written_off
    from starts
    cross join habits
)

select
    stock_id,
    product_group,
    location_id,
    coalesce(price_zone, 'all') as price_zone,
    item_id,
    size_run_id,
    launch_week,
    exit_week,
    least(first_shelf_week, plan_week) as first_week,
    -- The silence after a product has gone for good is not demand.
    case
        when stock_units > 0 then plan_week
        when is_written_off then greatest(exit_week, last_sale_week)
        else last_sale_week
    end as last_week,
    -- Sized and seasonal goods are bought once, or as the receipts say, so their stock can be run backwards.
    (has_receipts or (not is_replenished and (style_id is not null or exit_week is not null)))
    and not is_written_off and pool_id is null as has_traceable_stock,
    has_receipts,
    last_sale_week,
    count_weeks,
    depth_variation,
    {{ draw('drawn_by') }} as draw
from ends
