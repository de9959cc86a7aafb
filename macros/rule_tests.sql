{#
    What the data tests know of the days before an event. They look each day up in the calendar's sources, and read
    nothing that was worked out for the planner.
#}

{# By event and product, the price on a day before the event: SQL, in which the event is `events`. #}
{% macro prices_on(day) %}
with days as (
    select events.*, {{ day }} as day, timeline.last_day
    from {{ ref('int_sellthrough__events') }} as events
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where not events.is_past
),

evidence as (
    select
        days.event_id as planned_id,
        days.day,
        evidence.*,
        max(case when days.day <= evidence.to_day then evidence.start_day end) over product as latest_start_day,
        max(
            case
                when evidence.price is null then evidence.from_day - 1
                when evidence.event_id is not null and evidence.to_day < days.day then evidence.to_day
            end
        ) over product as ended_day
    from days
    inner join {{ ref('int_sellthrough__evidence_ahead') }} as evidence
        on evidence.from_day <= days.day and (evidence.event_id is null or {{ sellthrough.stands_beside('evidence', 'days') }})
    where days.day >= days.last_day
    window product as (partition by days.event_id, evidence.stock_id)
)

select
    planned_id as event_id,
    stock_id,
    coalesce(
        min(case when start_day = latest_start_day then price end),
        case
            when min_by(seen_day, case when event_id is null then price end) <= max(ended_day) then min(restored_price)
            else min(case when event_id is null then price end)
        end
    ) as price
from evidence
where day <= to_day
group by planned_id, stock_id

union all

select days.event_id, past.stock_id, past.price
from days
inner join {{ ref('int_sellthrough__past_prices') }} as past on days.day between past.from_day and past.to_day
where days.day < days.last_day
{% endmacro %}


{# By event and product, the markdown that an earlier run of the event has in force when the planned one starts. #}
{% macro markdowns_in_force() %}
    select * from (
        select
            events.event_id,
            prices.stock_id,
            products.item_id,
            prices.price,
            prices.start_day,
            ledger.arm,
            ledger.prior_price,
            prices.to_day >= events.start_day as is_lasting,
            row_number() over (
                partition by events.event_id, prices.stock_id order by prices.start_day desc, prices.price
            ) as precedence
        from {{ ref('int_sellthrough__events') }} as events
        inner join {{ ref('int_sellthrough__evidence_ahead') }} as prices
            on events.event_id = prices.event_id and prices.has_started and prices.start_day < events.start_day
        inner join {{ ref('int_sellthrough__ledger_rows') }} as ledger
            on prices.run_number = ledger.run_number and prices.stock_id = ledger.stock_id
        inner join {{ ref('int_sellthrough__catalogue') }} as products on prices.stock_id = products.stock_id
        where
            prices.is_carried_on
            and prices.from_day <= events.start_day
            and prices.to_day >= events.start_day - case when events.is_permanent then 1 else 0 end
    ) as markdowns
    where precedence = 1 and price is not null
{% endmacro %}


{#
    Every price that the rules bind, beside its event's settings and its product's facts. A path's later weeks count
    where `with_path` is set. Overrides are not bound, nor is a product that stays at the price of an earlier run.
#}
{% macro ruled_prices(with_path=false) %}
    with prices as (
        select event_id, stock_id, depth, price, arm from {{ sellthrough.keyed(ref('markdown_plan')) }} as plan
        union all
        select event_id, stock_id, ithax_depth, ithax_price, arm from {{ sellthrough.keyed(ref('markdown_plan')) }} as plan
        where ithax_depth > 0
        {%- if with_path %}
        union all
        select event_id, stock_id, depth, price, 'optimized'
        from (
            select *, min(depth) over (partition by event_id, stock_id) as first_depth
            from {{ sellthrough.keyed(ref('markdown_path')) }} as paths
        ) as path
        where depth > first_depth
        {%- endif %}
    ),

    kept as (
        {{ sellthrough.markdowns_in_force() }}
    ),

    eve as (
        {{ sellthrough.prices_on('events.start_day - 1') }}
    ),

    facts as (
        select
            prices.*,
            {%- for name in sellthrough.rule_names() if name not in ['tax_rate', 'price_endings'] %}
            events.{{ name }},
            {%- endfor %}
            events.start_day,
            {{ sellthrough.ticket_terms('events', 'markets') }},
            products.product_id,
            products.item_id,
            products.full_price,
            products.unit_cost,
            products.launch_date,
            eve.price as eve_price,
            coalesce({{ sellthrough.is_same_price('prices.price', 'kept.price') }}, false) as is_kept
        from prices
        inner join {{ ref('int_sellthrough__events') }} as events on prices.event_id = events.event_id
        inner join {{ ref('int_sellthrough__catalogue') }} as products on prices.stock_id = products.stock_id
        left join {{ ref('int_sellthrough__markets') }} as markets on products.location_id = markets.location_id
        left join eve on prices.event_id = eve.event_id and prices.stock_id = eve.stock_id
        left join kept on prices.event_id = kept.event_id and prices.stock_id = kept.stock_id
    )

    select * from facts
    where arm != 'override' and not is_kept
{% endmacro %}
