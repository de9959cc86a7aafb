with goals as (
    select
        event_id,
        cast(null as string) as department,
        cast(null as string) as product_group,
        cast(null as string) as price_zone,
        '' as target_group,
        total_sell_through
    from {{ ref('stg_sellthrough__events') }}

    union all

    select
        event_id,
        department,
        product_group,
        price_zone,
        target_group,
        total_sell_through
    from {{ group_target_rows() }} as targets
),

sold as (
    select
        event_id,
        stock_id,
        {{ exact_sum('units_kept') }} as units
    from {{ ref('int_sellthrough__season_weeks') }}
    group by event_id, stock_id
),

-- What the optimiser cannot move counts as its path has it.
members as (
    select
        members.event_id,
        products.department,
        products.product_group,
        products.price_zone,
        members.is_planned,
        coalesce(sold.units, 0) + coalesce(sidelined.plan_units, 0) as units_sold,
        case when not members.is_planned then coalesce(sidelined.plan_leftover, products.stock_units) end
            as units_left_over
    from {{ ref('int_sellthrough__season_products') }} as members
    inner join {{ ref('int_sellthrough__catalogue') }} as products on members.stock_id = products.stock_id
    left join sold on members.event_id = sold.event_id and members.stock_id = sold.stock_id
    left join {{ ref('sellthrough__sidelined_paths') }} as sidelined
        on members.event_id = sidelined.event_id and members.stock_id = sidelined.stock_id
)

select
    goals.event_id,
    goals.department,
    goals.product_group,
    goals.price_zone,
    goals.target_group,
    goals.total_sell_through,
    count(case when members.is_planned then 1 end) as count_planned,
    coalesce({{ exact_sum('members.units_sold') }}, 0) as units_sold,
    coalesce({{ exact_sum('members.units_left_over') }}, 0) as units_left_over
from goals
inner join {{ ref('sellthrough__searches') }} as searches on goals.event_id = searches.event_id
left join members on goals.event_id = members.event_id and {{ lever_covers('goals', 'members') }}
where goals.total_sell_through is not null
group by
    goals.event_id, goals.department, goals.product_group, goals.price_zone, goals.target_group,
    goals.total_sell_through
