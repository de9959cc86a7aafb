-- What each product costs when no event of ours sets its price: from the shop's record or else the sales, and from
-- their last day on from the catalogue. `restored_price` is what it goes back to after an event, where that is known.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

recorded as (
    select recorded.*
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    inner join timeline on recorded.from_day <= timeline.last_day
),

covered as (
    select
        stock_id,
        min(from_day) as from_day,
        max_by(price, from_day) as last_price
    from recorded
    group by stock_id
),

products as (
    select
        products.*,
        timeline.first_day,
        timeline.last_day,
        covered.from_day as recorded_from_day,
        case
            -- An event that starts today is judged by the last day of the sales, which has the lower price.
            when
                covered.last_price <= least(
                    products.unrestored_price,
                    products.held_price,
                    {{ own_price_on('products', 'timeline.last_day') }}
                )
                then timeline.last_day + 1
            when covered.stock_id is not null then timeline.last_day
            when products.last_sold_day is null and products.is_listed then timeline.first_day
            -- What was charged on that very day is better evidence of it.
            when
                not timeline.is_weekly
                and products.last_sold_day = timeline.last_day
                and products.last_sold_price < coalesce(products.own_price, products.full_price)
                then timeline.last_day + 1
            else timeline.last_day
        end as from_day
    from {{ ref('int_sellthrough__catalogue_prices') }} as products
    cross join timeline
    left join covered on products.stock_id = covered.stock_id
),

-- A run may price a product before any sale or record shows a price of its own.
first_runs as (
    select
        stock_id,
        min(start_day) as start_day
    from {{ ref('int_sellthrough__ledger_prices') }}
    where is_standing
    group by stock_id
),

first_sales as (
    select
        stock_id,
        min(from_day) as from_day
    from {{ ref('int_sellthrough__sold_prices') }}
    group by stock_id
),

-- Before the shop's own sale, during it and after it.
stages as (
    select
        *,
        from_day as stage_from_day,
        own_from_day - 1 as stage_to_day,
        full_price as stage_price
    from products
    where own_from_day is not null

    union all

    select
        *,
        greatest(from_day, own_from_day) as stage_from_day,
        coalesce(own_to_day, {{ forever() }}) as stage_to_day,
        coalesce(own_price, full_price) as stage_price
    from products

    union all

    select
        *,
        greatest(from_day, own_from_day, own_to_day + 1) as stage_from_day,
        {{ forever() }} as stage_to_day,
        full_price as stage_price
    from products
    where own_to_day is not null
),

-- The record's changes after today count where they are lower.
cuts as (
    select
        stages.stock_id,
        greatest(changes.from_day, stages.stage_from_day) as from_day,
        least(changes.to_day, changes.run_start_day - 1, stages.stage_to_day) as to_day,
        stages.stage_from_day,
        stages.stage_to_day,
        changes.price,
        changes.is_published
    from stages
    inner join {{ ref('int_sellthrough__recorded_changes') }} as changes
        on
            stages.stock_id = changes.stock_id
            and stages.stage_from_day <= least(changes.to_day, changes.run_start_day - 1)
            and stages.stage_to_day >= changes.from_day
            and stages.stage_price > changes.price
    where changes.is_scheduled and stages.stage_from_day <= stages.stage_to_day
),

edges as (
    select
        stock_id,
        stage_from_day,
        stage_from_day as from_day
    from stages
    where stage_from_day <= stage_to_day

    union distinct

    select
        stock_id,
        stage_from_day,
        from_day
    from cuts

    union distinct

    select
        stock_id,
        stage_from_day,
        to_day + 1 as from_day
    from cuts
    where to_day < stage_to_day
),

ahead as (
    select
        stages.stock_id,
        edges.from_day,
        coalesce(
            lead(edges.from_day) over (partition by edges.stock_id, edges.stage_from_day order by edges.from_day) - 1,
            stages.stage_to_day
        ) as to_day,
        case when stages.inferred_price is null then stages.last_day else stages.last_sold_day end as seen_day,
        least(stages.unrestored_price, stages.inferred_price, stages.held_price, cuts.price, stages.stage_price)
            as price,
        case when not cuts.is_published then cuts.price else stages.stage_price end as restored_price,
        stages.full_price,
        case
            when cuts.price <= least(stages.inferred_price, cuts.price) then 'prices'
            when stages.inferred_price is not null then 'sales'
            when stages.is_recorded or stages.held_price < stages.stage_price then 'prices'
            else 'catalogue'
        end as source
    from stages
    inner join edges on stages.stock_id = edges.stock_id and stages.stage_from_day = edges.stage_from_day
    left join cuts on edges.stock_id = cuts.stock_id and edges.from_day = cuts.from_day
    where stages.stage_from_day <= stages.stage_to_day
)

select
    sold.stock_id,
    sold.from_day,
    least(sold.to_day, products.from_day - 1, products.recorded_from_day - 1) as to_day,
    sold.seen_day,
    sold.price,
    cast(null as double) as restored_price,
    greatest(coalesce(struck.full_price, sold.full_price, products.full_price), sold.price) as full_price,
    'sales' as source
from {{ ref('int_sellthrough__sold_prices') }} as sold
inner join products
    on sold.stock_id = products.stock_id and sold.from_day < least(products.from_day, products.recorded_from_day)
left join {{ ref('int_sellthrough__struck_prices') }} as struck
    on
        sold.stock_id = struck.stock_id
        and sold.full_price = struck.shown_price
        and sold.from_day between struck.from_day and struck.to_day

union all

-- Before its record begins, a product that has never sold is taken to have had its full price.
select
    stock_id,
    first_day as from_day,
    recorded_from_day - 1 as to_day,
    last_day as seen_day,
    full_price as price,
    cast(null as double) as restored_price,
    full_price,
    'catalogue' as source
from products
where last_sold_day is null and first_day < recorded_from_day

union all

-- From such a run until its first sale, a product has the price that the run restores.
select
    products.stock_id,
    first_runs.start_day as from_day,
    least(first_sales.from_day, products.recorded_from_day, products.from_day) - 1 as to_day,
    first_runs.start_day as seen_day,
    products.full_price as price,
    cast(null as double) as restored_price,
    products.full_price,
    'catalogue' as source
from products
inner join first_runs on products.stock_id = first_runs.stock_id
inner join first_sales on products.stock_id = first_sales.stock_id
where first_runs.start_day < least(first_sales.from_day, products.recorded_from_day, products.from_day)

union all

select
    recorded.stock_id,
    recorded.from_day,
    least(recorded.to_day, products.from_day - 1) as to_day,
    least(recorded.seen_day, products.last_day) as seen_day,
    recorded.price,
    case when recorded.price <= recorded.recorded_price then recorded.recorded_price end as restored_price,
    greatest(coalesce(recorded.full_price, products.full_price), recorded.price) as full_price,
    recorded.source
from recorded
inner join products on recorded.stock_id = products.stock_id and recorded.from_day < products.from_day

union all

select * from ahead
