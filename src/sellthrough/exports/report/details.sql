-- For each row of shown_styles, as JSON. Units are of all the style's sizes, and prices are of the one that is shown.
with products as (
    select event_id, item_id, stock_id, product_id, location_id, full_price, path from int_sellthrough__event_rows
),

recent as (
    select
        *,
        concat_ws(' at ', product_id, location_id) as stock_id,
        (week - max(week) over ()) // 7 as weeks_back
    from weekly_sales
    where week > (select max(week) from weekly_sales) - 7 * 13
),

past_weeks as (
    select
        products.item_id,
        recent.weeks_back,
        round(sum(recent.units_sold), 1) as units,
        weighted_avg(recent.selling_price / products.full_price, recent.units_sold) as share_paid
    from (select distinct item_id, stock_id, full_price from products) as products
    inner join recent using (stock_id)
    group by all
),

past as (
    select
        styles.event_id,
        styles.item_id,
        list(
            [weeks_back, units, if(isfinite(share_paid), round(share_paid * styles.full_price, 2), null)]
            order by weeks_back
        ) as weeks
    from shown_styles as styles
    inner join past_weeks using (item_id)
    group by all
),

path_weeks as (
    select
        steps.event_id,
        steps.item_id,
        steps.week_of_event,
        max(steps.price) filter (steps.stock_id = styles.stock_id) as price,
        round(sum(steps.expected_units), 1) as units,
        round(sum(steps.stock_left)) as stock_left
    from (select event_id, item_id, stock_id, unnest(path, max_depth := 2) from products) as steps
    inner join shown_styles as styles using (event_id, item_id)
    group by all
),

paths as (
    select event_id, item_id, list([price, units, stock_left] order by week_of_event) as weeks
    from path_weeks
    group by all
),

choices as (
    select
        event_id,
        item_id,
        list(
            [
                if(choices.full_price = styles.full_price, price, null), round(depth, 3), is_chosen::int,
                round(units, 1), round(profit), round(cash)
            ]
            order by depth
        ) as prices
    from int_sellthrough__choices as choices
    inner join shown_styles as styles using (event_id, item_id)
    where is_open
    group by all
)

select
    event_id,
    item_id,
    replace(json_array(past.weeks, paths.weeks, choices.prices)::text, '.0,', ',') as details
from shown_styles
left join past using (event_id, item_id)
left join paths using (event_id, item_id)
left join choices using (event_id, item_id)
