{% set place = ['product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate'] %}
{% set own = ['own_price', 'own_from_day', 'own_to_day'] %}
{# A catalogue may have been exported up to this many days before the sales end. #}
{% set days_stale = 28 %}

-- A catalogue that was exported during an event shows that event's prices. They are recognised in the ledger, and
-- traced back to the shop's own prices, which they replaced.
with listed as (
    select * from {{ ref('int_sellthrough__listed_prices') }}
),

runs as (
    select * from {{ ref('int_sellthrough__ledger_prices') }}
    where price is not null and not is_of_this_week
),

-- Each way in which a run can show in the catalogue.
matches as (
    select
        runs.*,
        listed.full_price as listed_full_price,
        listed.own_price as listed_own_price,
        case when runs.is_standing then runs.known_to_day else runs.start_day end as last_live_day,
        not listed.is_recorded
        and coalesce({{ is_same_price('listed.own_price', 'runs.price') }}, false) as matches_price,
        not {{ is_same_price('listed.full_price', 'runs.full_price') }}
        and (
            {{ is_same_price('listed.full_price', 'runs.struck_price') }}
            or {{ is_same_price('listed.full_price', 'runs.price') }}
        ) as matches_full_price,
        -- Under the EU rule, a restore file makes the shop's own markdown the regular price until that markdown ends.
        runs.shows_prior_price
        and runs.own_price < runs.full_price
        and {{ is_same_price('listed.full_price', 'runs.own_price') }}
        and coalesce(runs.own_to_day >= runs.last_day - {{ days_stale }}, true) as shows_plain_markdown,
        -- Our sale has ended in WooCommerce's one slot. The shop's own sale is missing until the restore file is in.
        (
            listed.own_price is null
            or (listed.own_to_day <= runs.last_day and {{ is_same_price('listed.own_price', 'runs.price') }})
        )
        and runs.own_price is not null
        and runs.listed_price is null
        and runs.has_started
        and runs.known_to_day < {{ forever() }}
        -- Under the EU rule, a sale that starts within 30 days of ours cannot be imported before its first day.
        and case
            when runs.shows_prior_price and runs.own_from_day - runs.known_to_day between 1 and 30
                then runs.own_from_day - 1
            else runs.known_to_day
        end >= runs.last_day - case when listed.has_current_price then 0 else 6 end as shows_empty_slot
    from listed
    inner join runs on listed.stock_id = runs.stock_id
),

-- The catalogue shows 70, which was also our price. It is the shop's own price if the product sold at 100 after the
-- run, and then either sold at 70 again or the run is too long ago for the catalogue to date from then.
chosen_by_shop as (
    select
        matches.stock_id,
        {% for name, price in [('price', 'max(matches.price)'), ('full_price', 'max(matches.listed_full_price)')] %}
        {{ is_clearly_above('max(sold.price)', price) }}
        and (
            not {{ is_clearly_above('max_by(sold.price, sold.from_day)', price) }}
            or max(matches.last_day - matches.last_live_day) > {{ days_stale }}
        ) as is_own_{{ name }},
        {% endfor %}
        matches.run_number
    from matches
    inner join {{ ref('int_sellthrough__sold_prices') }} as sold
        on matches.stock_id = sold.stock_id and matches.last_live_day < sold.seen_day
    where matches.matches_price or matches.matches_full_price
    group by matches.stock_id, matches.run_number
),

signs as (
    select
        matches.*,
        matches.matches_price and not coalesce(chosen_by_shop.is_own_price, false) as shows_price,
        coalesce(matches.shows_plain_markdown, false)
        or (matches.matches_full_price and not coalesce(chosen_by_shop.is_own_full_price, false)) as shows_full_price
    from matches
    left join chosen_by_shop
        on matches.stock_id = chosen_by_shop.stock_id and matches.run_number = chosen_by_shop.run_number
),

shown_runs as (
    select
        *,
        shows_price or listed_own_price is null as hides_own_price,
        max_by(full_price, case when shows_full_price then run_number end) over product as real_full_price,
        max(shows_plain_markdown and listed_own_price is null) over product as has_plain_markdown,
        -- The two prices may be those of different runs, and the own price is behind the run whose price shows.
        run_number = coalesce(max(case when shows_price then run_number end) over product, max(run_number) over product)
            as is_latest
    from signs
    where shows_full_price or shows_price or shows_empty_slot
    window product as (partition by stock_id)
),

delisted as (
    select
        runs.*,
        runs.run_number = max(runs.run_number) over (partition by runs.stock_id) as is_latest
    from runs
    left join listed on runs.stock_id = listed.stock_id
    where listed.stock_id is null
)

select
    listed.stock_id,
    {% for name in place %}
    listed.{{ name }},
    {% endfor %}
    true as is_listed,
    coalesce(shown.real_full_price, listed.full_price) as full_price,
    listed.full_price as listed_full_price,
    {% for name in own %}
    case when shown.hides_own_price then shown.{{ name }} else listed.{{ name }} end as {{ name }},
    {% endfor %}
    listed.is_given or shown.stock_id is not null as is_given,
    listed.is_recorded,
    shown.event_id as shown_event_id,
    shown.run_number as shown_run_number,
    shown.shows_prior_price,
    shown.has_plain_markdown,
    shown.shows_empty_slot and shown.known_to_day <= shown.last_day as awaits_own_price,
    shown.listed_compare_at,
    -- The run's price is on the shelf today, and stays there until a restore file is imported.
    case
        when
            (shown.shows_price or shown.shows_full_price)
            and shown.hides_own_price
            and (shown.start_day <= shown.last_day or listed.own_from_day is null)
            and shown.last_day + 1
            between coalesce(listed.own_from_day, 0) and coalesce(listed.own_to_day, {{ forever() }})
            then coalesce(listed.own_price, listed.full_price)
    end as shown_price
from listed
left join shown_runs as shown on listed.stock_id = shown.stock_id and shown.is_latest

union all

select
    stock_id,
    {{ place | join(', ') }},
    false as is_listed,
    full_price,
    full_price as listed_full_price,
    {{ own | join(', ') }},
    true as is_given,
    false as is_recorded,
    event_id as shown_event_id,
    run_number as shown_run_number,
    shows_prior_price,
    false as has_plain_markdown,
    false as awaits_own_price,
    listed_compare_at,
    null as shown_price
from delisted
where is_latest
