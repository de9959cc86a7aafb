with events as (
    select
        *,
        min(source_row) over (partition by event_id) as first_row
    from {{ ref('stg_sellthrough__events') }}
    where event_id is not null
),

shared as (
    select min(zones.price_zone) as price_zone
    from (
        select price_zone from {{ ref('stg_sellthrough__products') }}
        group by price_zone
        having count(distinct location_id) > 1
    ) as zones
),

bands as (
    select
        *,
        lag(max_cover) over ladder as previous_max_cover,
        lag(depth) over ladder as previous_depth,
        max(depth) over (
            partition by event_id order by min_cover, max_cover, source_row
            rows between unbounded preceding and 1 preceding
        ) as deepest_before,
        max(depth) over (partition by event_id) as deepest,
        row_number() over ladder as band
    from {{ ref('stg_sellthrough__cover_bands') }}
    window ladder as (partition by event_id order by min_cover, max_cover, source_row)
)

select
    {{ problem('error', 'events', 'event_id', 'event_id',
        "'This is a duplicate of row ' || first_row || '. Give each event its own id.'") }}
from events
where source_row > first_row

union all

select
    {{ problem('error', 'events', 'exit_date', 'exit_date', "'This is before start_date. Correct one of them.'") }}
from events
where exit_date < start_date

union all

select
    {{ problem('error', 'events', 'holdout_by', 'holdout_by',
        "'manual_share draws product by product, so whole clusters cannot be held out. Remove one of the two, here '
        || 'or as a var.'") }}
from events
where manual_share > 0 and holdout_by in ('substitutes', 'zone', 'store')

union all

select
    {{ problem('error', 'events', 'holdout_by', 'holdout_by',
        "'The stores of the zone ' || shared.price_zone || ' have one price, so none can be held out alone. Give each '
        || 'store a price_zone of its own in locations, or draw by zone.'") }}
from events
inner join shared on events.holdout_by = 'store' and shared.price_zone is not null

union all

select
    {{ problem('error', 'events', 'price_endings', 'price_endings',
        "'Prices in ' || currency || ' have ' || price_decimals || ' decimal places, and an ending has more. '
        || 'Correct price_endings, here or as a var, or set the var price_decimals.'") }}
from events
cross join {{ ref('int_sellthrough__currency') }} as money
where {{ has_finer_ending('events.price_endings', 'money.price_decimals') }}

union all

select
    {{ problem('error', 'cover_bands', 'max_cover', 'max_cover',
        "'The band must end above its min_cover. Raise this, or leave it empty for no limit.'") }}
from bands
where max_cover <= min_cover

union all

select
    {{ problem('error', 'cover_bands', 'min_cover', 'min_cover',
        "'The ladder has ' || case when min_cover > previous_max_cover then 'a gap' else 'an overlap' end
        || ': the band before ends at ' || previous_max_cover || '. Start this band there.'") }}
from bands
where min_cover != previous_max_cover

union all

select
    {{ problem('error', 'cover_bands', 'depth', 'depth',
        "'The depths are out of order: this band follows one of depth ' || previous_depth
        || '. Depth must rise with cover, with 0 only at either end.'") }}
from bands
where depth > 0 and deepest_before > 0 and (depth <= deepest_before or previous_depth = 0)

union all

select
    {{ problem('error', 'cover_bands', 'depth', 'depth', "'No band of this ladder has a depth above 0. Add one.'") }}
from bands
where band = 1 and deepest = 0

union all

select
    {{ problem('warning', 'events', 'start_date', 'max(events.start_date)',
        "'Every event is past, so nothing is planned: the sales run to ' || " ~ date_of_day('max(timeline.last_day)')
        ~ " || '. Start one later.' || case when max(timeline.is_weekly) then ' If the sales are dated by the last '
        || 'day of their week, map that column to week_ending in the var column_names.' else '' end", 'null') }}
from events
cross join {{ ref('int_sellthrough__timeline') }} as timeline
having max({{ day_number('events.start_date') }}) <= max(timeline.last_day)

union all

select
    {{ problem('warning', 'events', 'event_id', 'null', "'It has no rows, so nothing is planned.'", 'null') }}
from {{ ref('raw_sellthrough__events') }}
having count(case when coalesce(severity, 'error') = 'error' then 1 end) = 0
