{#
    What the data tests know of the days before an event. They look each day up in the calendar's sources, and read
    nothing that was worked out for the planner.
#}

{# By event and product, the price on a day before the event: SQL, in which the event is `events`. #}
{% macro prices_on(day) %}
    with layers as (
        select events.event_id, prices.stock_id, prices.price, prices.start_day, prices.from_day, prices.to_day,
            {{ day }} as day
        from {{ ref('int_sellthrough__events') }} as events
        inner join {{ ref('int_sellthrough__published_prices') }} as prices
            on {{ sellthrough.stands_beside('prices', 'events') }} and prices.from_day <= {{ day }}
    ),

    covering as (
        select *, row_number() over (partition by event_id, stock_id order by start_day desc, price) as precedence
        from layers
        where to_day >= day
    ),

    ended as (
        select event_id, stock_id, max(least(to_day, case when price is null then from_day - 1 end)) as to_day
        from layers
        where to_day < day or price is null
        group by event_id, stock_id
    )

    select
        events.event_id,
        own.stock_id,
        coalesce(covering.price, case when own.seen_day <= ended.to_day then own.restored_price else own.price end)
            as price
    from {{ ref('int_sellthrough__events') }} as events
    inner join {{ ref('int_sellthrough__own_prices') }} as own on {{ day }} between own.from_day and own.to_day
    left join covering
        on events.event_id = covering.event_id and own.stock_id = covering.stock_id and covering.precedence = 1
    left join ended on events.event_id = ended.event_id and own.stock_id = ended.stock_id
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
        inner join {{ ref('int_sellthrough__published_prices') }} as prices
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
