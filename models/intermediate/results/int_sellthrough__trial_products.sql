{% set kept = [
    'event_id', 'product_id', 'location_id', 'item_id', 'product_group', 'full_price', 'unit_cost', 'stock_units',
    'price', 'exchange_rate',
] %}

with runs as (
    select * from {{ ref('int_sellthrough__published_events') }}
    where is_standing
),

trials as (
    select
        event_id,
        trial_start_day,
        min(start_date) as start_date,
        min_by(run_number, start_day) as first_run,
        coalesce(
            max(case when objective = 'recovery' and status in ('finished', 'too_short') then objective end),
            min_by(objective, start_day)
        ) as objective,
        min_by(is_open, start_day) as is_open,
        max(case when status = 'finished' then end_day end) as end_day,
        count(case when status in ('finished', 'too_short') then 1 end) as runs
    from runs
    group by event_id, trial_start_day
    having
        min_by(status, start_day) in ('finished', 'too_short')
        and count(case when status = 'finished' then 1 end) > 0
),

contents as (
    select
        run_number,
        count(location_id) > 0 as is_by_location,
        count(case when catalogue_arm = 'manual' then 1 end) > 0 as has_manual_part
    from {{ ref('raw_sellthrough__ledger_products') }}
    group by run_number
),

-- A run may have drawn twice: the holdout, and the manual part from the whole catalogue. Only the first has forecasts.
drawn as (
    {% for draw, side in [('holdout', 'trial_arm'), ('manual', 'catalogue_arm')] %}
    {% if not loop.first %}union all{% endif %}
    select
        ledger.run_number,
        '{{ draw }}' as draw,
        ledger.{{ side }} as side,
        {% for name in kept %}
        ledger.{{ name }},
        {% endfor %}
        {{ stock_id('ledger.product_id', 'ledger.location_id') }} as stock_id,
        ledger.tax_rate,
        ledger.exit_date,
        ledger.salvage_value,
        ledger.return_rate,
        {% if draw == 'holdout' %}
        ledger.trial_unit as unit,
        ledger.is_bystander as stands_by,
        coalesce(ledger.reference_price, ledger.ithax_price) as reference_price,
        ledger.reference_units,
        ledger.loss_per_unit
        {% else %}
        ledger.item_id as unit,
        false as stands_by,
        null as reference_price,
        null as reference_units,
        null as loss_per_unit
        {% endif %}
    from {{ ref('raw_sellthrough__ledger_products') }} as ledger
    inner join contents on ledger.run_number = contents.run_number
    where ledger.{{ side }} is not null{% if draw == 'manual' %} and contents.has_manual_part{% endif %}
    {% endfor %}
),

-- A product is in the trial from the run that first drew it, whatever became of it later.
entries as (
    select
        drawn.*,
        trials.start_date,
        trials.objective,
        trials.is_open,
        trials.end_day,
        trials.runs,
        contents.is_by_location,
        runs.start_day,
        runs.weeks,
        runs.objective as run_objective,
        runs.midweek,
        runs.known_until,
        runs.last_day,
        runs.holdout_share,
        case when drawn.draw = 'holdout' then runs.holdout_by else 'product' end as holdout_by,
        drawn.exchange_rate / (1 + coalesce(drawn.tax_rate, runs.tax_rate, 0)) as net_share,
        drawn.return_rate is null and today.stock_id is null as is_exit_unknown,
        drawn.return_rate is not null and (runs.objective = 'recovery' or drawn.exit_date is not null) as has_terms,
        today.exit_date as todays_exit_date,
        today.salvage_value as todays_salvage_value,
        today.return_rate as todays_return_rate,
        runs.has_holdout or drawn.draw = 'manual' as is_random,
        min(drawn.stands_by) over (partition by drawn.event_id, trials.start_date, drawn.draw, drawn.stock_id)
            as is_bystander,
        row_number() over (
            partition by drawn.event_id, trials.start_date, drawn.draw, drawn.stock_id
            order by runs.has_holdout or drawn.draw = 'manual' desc, runs.start_day asc
        ) as precedence
    from drawn
    inner join runs on drawn.run_number = runs.run_number
    inner join trials on runs.event_id = trials.event_id and runs.trial_start_day = trials.trial_start_day
    inner join contents on drawn.run_number = contents.run_number
    left join contents as opening on trials.first_run = opening.run_number
    left join {{ ref('stg_sellthrough__products') }} as today on drawn.stock_id = today.stock_id
    where
        runs.start_day <= trials.end_day
        and contents.is_by_location = coalesce(opening.is_by_location, contents.is_by_location)
),

-- What a season needs is of the first run that knew it, or else the catalogue's. An entry with no return_rate is from
-- before the ledger kept it.
with_terms as (
    select
        {% for name in ['exit_date', 'salvage_value', 'return_rate'] %}
        first_value(case when has_terms then {{ name }} else todays_{{ name }} end) over known_first
            as known_{{ name }},
        {% endfor %}
        *
    from entries
    window known_first as (
        partition by event_id, start_date, draw, stock_id
        order by has_terms desc, exit_date is null asc, start_day asc
    )
),

firsts as (
    select
        *,
        {{ day_number('known_exit_date') }} as exit_day,
        coalesce(known_salvage_value, 0) as salvage,
        coalesce(known_return_rate, 0) as returned
    from with_terms
    where precedence = 1
),

judged as (
    select
        *,
        case
            when objective = 'recovery' and count(case when not is_bystander then exit_day end) over trial > 0
                then 'cash'
            when objective != 'revenue' and count(case when not is_bystander then unit_cost end) over trial > 0
                then 'profit'
            else 'revenue'
        end as metric,
        max(is_random) over trial as has_random_part,
        max(case when not is_bystander then exit_day end) over trial as last_exit_day
    from firsts
    window trial as (partition by event_id, start_date, draw)
),

-- Under `cash`, a substitute that stays longer than the products drawn is followed for as long as they are.
spans as (
    select
        *,
        holdout_by in ('product', 'product_unmatched') as is_by_product,
        metric = 'cash' and coalesce(exit_day <= last_exit_day, is_exit_unknown) as is_cleared,
        case when metric = 'cash' then least(exit_day, last_exit_day) else end_day end - midweek as to_day
    from judged
    where is_random or not has_random_part
)

select
    {% for name in [
        'event_id', 'start_date', 'draw', 'metric', 'runs', 'is_open', 'holdout_by', 'holdout_share', 'stock_id',
        'item_id', 'unit', 'side', 'product_group', 'is_by_location', 'price', 'full_price', 'net_share',
        'reference_price', 'stock_units', 'is_cleared', 'to_day',
    ] %}
    {{ name }},
    {% endfor %}
    is_bystander or (metric = 'cash' and not is_cleared) as is_bystander,
    start_day - midweek as from_day,
    least(to_day, last_day - midweek) as seen_to_day,
    metric = 'cash' and to_day + midweek > known_until as is_provisional,
    case when metric = 'cash' then 1 - returned else 1 end as kept_share,
    exchange_rate * case when is_cleared then salvage when metric = 'revenue' then 0 else unit_cost end as unit_worth,
    -- Only a run under `recovery` has forecast up to the exit.
    case
        when not is_cleared then reference_units * (to_day - start_day + midweek + 1) / (7 * weeks)
        when run_objective = 'recovery' then reference_units
    end as reference_units,
    -- Whole clusters show what their products take from each other.
    case when is_by_product then loss_per_unit end as loss_per_unit
from spans
where is_cleared or metric != 'cash' or not is_by_product
