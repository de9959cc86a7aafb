{# From evidence of prices to the calendar. docs/calendar.md gives an example of each rule. #}

{#
    The order of precedence. On each day, the first tier that has evidence sets the price. Within a tier the lowest
    price wins, and of equal prices the rule that is listed first.
#}
{% macro precedence() %}
    {{ return({
        'runs': ['catalogue_in_run', 'published', 'record_in_run', 'sales_in_run'],
        'today': [
            'record_on_last_day', 'catalogue', 'scheduled_cut', 'latest_record', 'unrestored', 'sale_on_last_day',
            'latest_sale',
        ],
        'record': ['record'],
        'sales': ['sales'],
        'nothing_known': ['full_price'],
    }) }}
{% endmacro %}


{% macro is_in_tier(tier) -%}
    rule in ('{{ sellthrough.precedence()[tier] | join("', '") }}')
{%- endmacro %}


{#
    The select list of one rule's evidence. Each argument is SQL, and defaults to the column of its name.

    `seen_day` is the last day on which the price was known to hold, and `restored_price` is what a restore file may
    set. `since_day` tells one piece of evidence from the next, where both give the same price.
#}
{% macro own_evidence(rule) -%}
    stock_id,
    '{{ rule }}' as rule,
    {%- for name in ['from_day', 'to_day', 'price', 'full_price', 'source', 'seen_day', 'restored_price'] %}
    {{ kwargs.get(name, name) }} as {{ name }},
    {%- endfor %}
    {{ kwargs.get('since_day', kwargs.get('from_day', 'from_day')) }} as since_day
{%- endmacro %}


{# Two relations of evidence in one. That of runs says which run, and that of the shop's own prices when it was seen. #}
{% macro all_evidence(own, runs, of_runs=[]) -%}
    {%- set of_both = 'stock_id, rule, from_day, to_day, price, full_price, source' %}
    {%- set of_runs = ['event_id', 'start_day', 'own_price', 'own_to_day'] + of_runs %}
    select {{ of_both }}, seen_day, restored_price, since_day, null as {{ of_runs | join(', null as ') }}
    from {{ own }}
    union all
    select {{ of_both }}, null, null, null, {{ of_runs | join(', ') }}
    from {{ runs }}
{%- endmacro %}


{#
    Settle a CTE of evidence into spans that do not overlap. Every day that has any evidence is in a span.

    `key` names the calendar's columns. With `viewpoint` among them, one query holds several calendars, as what a
    product costs depends on which plans are taken to stand. The columns in `kept` are passed on from the evidence.
    `upload_price` is what a file may write, and `uncut_to_day` where a span would end if no later run took over.
#}
{% macro price_spans(evidence, key=['stock_id'], kept=[]) %}
{%- set calendar = key | join(', ') %}
{%- set piece = 'pieces.' ~ (key + ['from_day']) | join(', pieces.') %}
with edges as (
    select {{ calendar }}, from_day from {{ evidence }}
    union
    select {{ calendar }}, to_day + 1 from {{ evidence }} where to_day < {{ sellthrough.forever() }}
),

-- Within a piece, no evidence starts or ends.
pieces as (
    select
        *,
        coalesce(lead(from_day) over (partition by {{ calendar }} order by from_day) - 1, {{ sellthrough.forever() }})
            as to_day
    from edges
),

claims as (
    select
        evidence.*,
        pieces.from_day as piece_from_day,
        pieces.to_day as piece_to_day,
        max(evidence.start_day) over piece as latest_start_day,
        min(evidence.restored_price) over piece as own_price_then,
        first_value(case when evidence.restored_price is not null then evidence.to_day end) over (
            partition by {{ piece }} order by evidence.restored_price nulls last, evidence.to_day desc
        ) as own_end_day
    from pieces
    inner join {{ evidence }} as evidence
        on
            {%- for name in key %}
            pieces.{{ name }} = evidence.{{ name }} and
            {%- endfor %}
            pieces.from_day between evidence.from_day and evidence.to_day
    window piece as (partition by {{ piece }})
),

-- Of two runs, only the later one counts. If it has no price for the product, it hands that back to the shop.
ranked as (
    select
        *,
        row_number() over (
            partition by {{ calendar }}, piece_from_day
            order by
                case
                    {%- for tier in sellthrough.precedence() %}
                    when {{ sellthrough.is_in_tier(tier) }} then {{ loop.index }}
                    {%- endfor %}
                end,
                price,
                case rule
                    {%- for rule in sellthrough.precedence().values() | sum(start=[]) %}
                    when '{{ rule }}' then {{ loop.index }}
                    {%- endfor %}
                end,
                event_id
        ) as place
    from claims
    where price is not null and coalesce(start_day = latest_start_day, true)
),

-- What was last seen before a run ended says nothing of the days after it. Those have the restored price.
winners as (
    select
        *,
        coalesce(seen_day <= max(case when event_id is not null then piece_to_day end) over so_far, false)
            as is_restored,
        coalesce(
            own_price_then,
            nullif({{ sellthrough.last_known(
                'case when event_id is null then null when own_to_day <= piece_to_day then 0 else coalesce(own_price, 0) end',
                'so_far'
            ) }}, 0),
            full_price
        ) as price_after_run,
        lead(event_id) over so_far is not null as is_before_run
    from ranked
    where place = 1
    window so_far as (partition by {{ calendar }} order by piece_from_day)
),

priced as (
    select
        {{ (key + kept) | join(', ') }},
        piece_from_day as from_day,
        piece_to_day as to_day,
        case when event_id is not null then to_day when is_before_run then own_end_day else piece_to_day end
            as uncut_to_day,
        case when is_restored then price_after_run else price end as price,
        case when event_id is null then price_after_run else price end as upload_price,
        full_price,
        case when is_restored and (source != 'prices' or price != price_after_run) then 'catalogue' else source end
            as source,
        event_id,
        since_day
    from winners
)

{{ sellthrough.merged_spans(
    'priced', key, ['price', 'upload_price', 'full_price', 'source', 'event_id', 'since_day'] + kept, ['uncut_to_day']
) }}
{% endmacro %}


{# Join each span of a CTE to the one before, if it follows on and is the same in the columns `alike`. #}
{% macro merged_spans(spans, key, alike, latest=[]) -%}
    {%- set days = '(partition by ' ~ key | join(', ') ~ ' order by from_day)' %}
    select
        {{ key | join(', ') }},
        {%- for name in alike + latest %}
        max({{ name }}) as {{ name }},
        {%- endfor %}
        min(from_day) as from_day,
        max(to_day) as to_day
    from (
        select *, sum(is_new) over {{ days }} as span
        from (
            select
                *,
                case
                    when
                        lag(to_day) over {{ days }} + 1 = from_day
                        {%- for name in alike %}
                        and (lag({{ name }}) over {{ days }} is not distinct from {{ name }})
                        {%- endfor %}
                        then 0
                    else 1
                end as is_new
            from {{ spans }}
        ) as changes
    ) as numbered
    group by {{ key | join(', ') }}, span
{%- endmacro %}
