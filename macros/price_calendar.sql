{# The price calendar's arithmetic. Days are numbered by `day_number`, and a span includes both its ends. #}

{# The last day of a span that has no end. #}
{% macro forever() %}2000000{% endmacro %}


{# How far back the rules look: the longest min_weeks_between_changes, and a week. #}
{% macro days_remembered() %}189{% endmacro %}


{% macro is_same_price(one, other) -%}
    (abs({{ one }} - {{ other }}) < 1e-6)
{%- endmacro %}


{# Coupons and averaging move a price paid by up to 2% where the shelf price has not moved. #}
{% macro is_clearly_above(price, other) -%}
    ({{ price }} > 1.02 * {{ other }})
{%- endmacro %}


{# How far apart two prices are, as a log. Of two that are equally far from the second, the lower is the nearer. #}
{% macro price_gap(price, other) -%}
    (abs(ln({{ price }} / nullif(greatest({{ other }}, 0), 0)) + 1e-6))
{%- endmacro %}


{# A price paid that is further below the shelf price than this is no longer explained by coupons. #}
{% macro coupon_share() %}0.1{% endmacro %}


{# The shop's own price on a day, from a row with the columns of int_sellthrough__catalogue_prices. #}
{% macro own_price_on(prices, day) -%}
    coalesce(
        case
            when {{ day }} between coalesce({{ prices }}.own_from_day, 0)
                and coalesce({{ prices }}.own_to_day, {{ sellthrough.forever() }})
                then {{ prices }}.own_price
        end,
        {{ prices }}.full_price
    )
{%- endmacro %}


{% macro is_eu_rule(rule) -%}
    coalesce({{ rule }} in ('eu', 'eu_progressive'), false)
{%- endmacro %}


{#
    Lay events' prices over the shop's own, giving spans that do not overlap.

    `own` names a CTE with the columns of int_sellthrough__own_prices, and `laid` one with those of
    int_sellthrough__published_prices. Each also has `viewpoint`, so that one query can hold several calendars:
    what a product costs depends on which plans are taken to stand. Of two runs, the later start wins.
    `uncut_to_day` is where a span would end if no later one took over, and `upload_price` what a file may write.
#}
{% macro price_spans(own, laid) %}
with edges as (
    select viewpoint, stock_id, from_day from {{ laid }}
    union
    select viewpoint, stock_id, to_day + 1 from {{ laid }}
),

pieces as (
    select
        *,
        lead(from_day) over (partition by viewpoint, stock_id order by from_day) - 1 as to_day
    from edges
),

rivals as (
    select
        laid.*,
        pieces.from_day as piece_from_day,
        pieces.to_day as piece_to_day,
        row_number() over (
            partition by pieces.viewpoint, pieces.stock_id, pieces.from_day
            order by laid.start_day desc, laid.price, laid.source
        ) as precedence
    from pieces
    inner join {{ laid }} as laid
        on
            pieces.viewpoint = laid.viewpoint
            and pieces.stock_id = laid.stock_id
            and pieces.from_day between laid.from_day and laid.to_day
),

-- A run that has no price for a product hands it back to the shop.
winners as (
    select
        *,
        case
            when
                lag(piece_to_day) over days + 1 = piece_from_day
                {%- for name in ['price', 'struck_price', 'full_price', 'event_id', 'source'] %}
                and lag({{ name }}) over days = {{ name }}
                {%- endfor %}
                then 0
            else 1
        end as is_new
    from rivals
    where precedence = 1 and price is not null
    window days as (partition by viewpoint, stock_id order by piece_from_day)
),

numbered as (
    select
        *,
        sum(is_new) over (partition by viewpoint, stock_id order by piece_from_day) as span
    from winners
),

event_spans as (
    select
        viewpoint,
        stock_id,
        min(piece_from_day) as from_day,
        max(piece_to_day) as to_day,
        max(to_day) as uncut_to_day,
        {%- for name in ['price', 'struck_price', 'full_price', 'event_id', 'source', 'days_looked_back'] %}
        max({{ name }}) as {{ name }},
        {%- endfor %}
        max(case when own_to_day is null or own_to_day > piece_to_day then own_price end) as own_price
    from numbered
    group by viewpoint, stock_id, span
),

gaps as (
    select
        viewpoint,
        stock_id,
        to_day + 1 as from_day,
        coalesce(
            lead(from_day) over (partition by viewpoint, stock_id order by from_day) - 1, {{ sellthrough.forever() }}
        ) as to_day,
        own_price
    from event_spans

    union all

    select viewpoint, stock_id, -{{ sellthrough.forever() }}, min(from_day) - 1, null
    from event_spans
    group by viewpoint, stock_id
),

-- What was last seen before an event ended says nothing of the days after it: those have the restored price.
own_spans as (
    select
        own.viewpoint,
        own.stock_id,
        greatest(own.from_day, gaps.from_day) as from_day,
        least(own.to_day, gaps.to_day) as to_day,
        own.to_day as uncut_to_day,
        coalesce(own.seen_day < gaps.from_day, false) as is_restored,
        own.price,
        coalesce(own.restored_price, gaps.own_price, own.full_price) as restored_price,
        own.full_price,
        own.source
    from {{ own }} as own
    left join gaps on own.viewpoint = gaps.viewpoint and own.stock_id = gaps.stock_id
)

select
    viewpoint,
    stock_id,
    from_day,
    to_day,
    uncut_to_day,
    price,
    price as upload_price,
    struck_price,
    full_price,
    source,
    event_id,
    days_looked_back
from event_spans

union all

select
    viewpoint,
    stock_id,
    from_day,
    to_day,
    uncut_to_day,
    case when is_restored then restored_price else price end as price,
    restored_price as upload_price,
    full_price as struck_price,
    full_price,
    case when is_restored and (source != 'prices' or price != restored_price) then 'catalogue' else source end as source,
    null as event_id,
    null as days_looked_back
from own_spans
where from_day <= to_day
{% endmacro %}


{# Whether a price that follows a markdown of the same event goes on with that one's prior price. #}
{% macro keeps_prior_price(events, price, carried_price) -%}
    (({{ events }}.prior_price_rule = 'eu' and {{ price }} = {{ carried_price }})
    or ({{ events }}.prior_price_rule = 'eu_progressive' and {{ price }} <= {{ carried_price }}))
{%- endmacro %}
