{% set terms = [
    'event_id', 'start_date', 'stock_value_target', 'stock_value_target_is_share', 'stock_depth_target', 'weeks',
    'objective', 'keep_stock_depth', 'is_permanent', 'exit_date', 'salvage_share',
] %}

-- A review changes the plan that it is of, so it is known by what that plan was made from. Levers and rules are left
-- out: a merchandiser may need to change those to make room for the review.
with catalogue as (
    select {{ checksum(['stock_id', 'full_price', 'current_price', 'sale_price', 'stock_units']) }} as checksum
    from {{ ref('stg_sellthrough__products') }}
)

select
    events.event_id,
    events.start_date,
    {{ day_number('events.start_date') }} <= timeline.last_day as is_past,
    'plan ' || {{ row_hash(terms + ['catalogue.checksum', 'timeline.last_day']) }} as plan_stamp
from {{ ref('stg_sellthrough__events') }} as events
cross join catalogue
cross join {{ ref('int_sellthrough__timeline') }} as timeline
