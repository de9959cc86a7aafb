-- A markdown that is in force is in the event's next plan, at no higher a price and in the same arm, while the
-- product has stock. Only a request of the merchandiser's, or another published event, comes before that. A
-- product whose override is gone is drawn into an arm again. A size that has missed a deeper cut of its style joins
-- that, arm and all, or is left out by a rule and so keeps its price. Zones that are merged take one of their arms.
with kept as (
    {{ markdowns_in_force() }}
),

requests as (
    select
        event_id,
        item_id,
        max(lever = 'overrides') as is_overridden
    from {{ ref('int_sellthrough__requests') }}
    where lever != 'exclusions'
    group by event_id, item_id
),

styles as (
    select
        kept.event_id,
        kept.item_id,
        min(kept.price / products.full_price) as least_share,
        max(kept.start_day) as start_day,
        count(distinct kept.arm) as count_arms
    from kept
    inner join {{ ref('int_sellthrough__catalogue') }} as products on kept.stock_id = products.stock_id
    where products.stock_units > 0
    group by kept.event_id, kept.item_id
)

select kept.*
from kept
inner join {{ ref('event_summary') }} as summary on kept.event_id = summary.event_id and summary.status = 'on_target'
inner join {{ ref('stg_sellthrough__events') }} as events on kept.event_id = events.event_id
inner join {{ ref('int_sellthrough__catalogue') }} as products on kept.stock_id = products.stock_id
inner join styles on kept.event_id = styles.event_id and kept.item_id = styles.item_id
left join {{ keyed(ref('markdown_plan')) }} as plan on kept.event_id = plan.event_id and kept.stock_id = plan.stock_id
left join {{ keyed(ref('left_out_products')) }} as left_out
    on kept.event_id = left_out.event_id and kept.stock_id = left_out.stock_id
left join requests on kept.event_id = requests.event_id and kept.item_id = requests.item_id
where
    kept.is_lasting
    and kept.price < products.full_price
    and products.stock_units > 0
    and coalesce(coalesce(products.exit_date, events.exit_date) >= summary.start_date, true)
    and coalesce(left_out.reason, '') != 'in_published_event'
    and not coalesce(requests.is_overridden, false)
    and not (
        kept.start_day < styles.start_day
        and {{ is_clearly_above('kept.price / products.full_price', 'styles.least_share') }}
        and coalesce(plan.price <= kept.price, left_out.reason is not null)
    )
    and (
        plan.price is null
        or plan.price > kept.price + 1e-6
        or (
            requests.item_id is null
            and kept.arm != 'override'
            and styles.count_arms = 1
            and replace(plan.arm, 'supply_side', 'optimized') != replace(kept.arm, 'supply_side', 'optimized')
        )
    )
