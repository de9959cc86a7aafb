select reviews.*
from {{ ref('stg_sellthrough__price_reviews') }} as reviews
inner join {{ ref('int_sellthrough__plan_stamps') }} as stamps
    on reviews.event_id = stamps.event_id and reviews.plan_stamp = stamps.plan_stamp
where reviews.is_decision
