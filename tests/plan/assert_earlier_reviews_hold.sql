-- While an earlier review holds, a product has the price that was typed, keeps its markdown, or is off sale.
with kept as (
    {{ markdowns_in_force() }}
)

select reviews.*
from {{ ref('int_sellthrough__reviews') }} as reviews
inner join {{ keyed(ref('markdown_plan')) }} as plan
    on reviews.event_id = plan.event_id and reviews.stock_id = plan.stock_id
left join kept on reviews.event_id = kept.event_id and reviews.stock_id = kept.stock_id
where
    reviews.is_earlier
    and (reviews.decision != 'typed' or (reviews.new_price is not null and plan.arm != 'inclusion'))
    and not {{ is_same_price('plan.price', 'coalesce(reviews.new_price, 0)') }}
    and not {{ is_same_price('plan.price', 'coalesce(kept.price, 0)') }}
