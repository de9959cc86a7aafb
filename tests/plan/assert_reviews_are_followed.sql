-- A typed price is charged. A rejected product is off sale, unless it keeps the markdown of an earlier run.
with kept as (
    {{ markdowns_in_force() }}
)

select reviews.*
from {{ review_decisions() }} as reviews
inner join {{ ref('event_summary') }} as summary on reviews.event_id = summary.event_id
inner join {{ ref('int_sellthrough__catalogue') }} as products on reviews.stock_id = products.stock_id
left join {{ keyed(ref('markdown_plan')) }} as plan
    on reviews.event_id = plan.event_id and reviews.stock_id = plan.stock_id
left join kept on reviews.event_id = kept.event_id and reviews.stock_id = kept.stock_id
where
    summary.status = 'on_target'
    and case
        when reviews.is_rejected then plan.price != coalesce(kept.price, 0)
        else abs(coalesce(plan.price, products.full_price) - reviews.new_price) > 1e-6
    end
