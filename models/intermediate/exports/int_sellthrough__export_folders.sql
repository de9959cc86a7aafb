{{ config(materialized=sellthrough.view_if_cheap()) }}
{# Restore files are written until the sales run this far past the day on which they were due. #}
{% set days_kept = 28 %}

-- One row per folder of upload files. An event's latest run has the folder with no suffix.
-- Under the EU rule, a run's last file is due when the last of the shop's own markdowns starts or ends.
with own_markdowns as (
    select
        run_number,
        max(coalesce(own_to_day, own_from_day)) as last_own_day
    from {{ ref('int_sellthrough__ledger_prices') }}
    where shows_prior_price and coalesce(own_to_day, own_from_day) > to_day
    group by run_number
),

runs as (
    select
        published.*,
        own_markdowns.last_own_day
    from {{ ref('int_sellthrough__published_events') }} as published
    left join own_markdowns on published.run_number = own_markdowns.run_number
),

-- A published run that has not started keeps its place until it is replaced, and a withdrawn one stays withdrawn.
plans as (
    select
        plans.*,
        {{ day_number('plans.start_date') }} as start_day
    from {{ ref('int_sellthrough__publishable_events') }} as plans
    where
        plans.status = 'on_target'
        and not exists (
            select 1 from runs
            where
                runs.event_id = plans.event_id
                and (runs.status = 'upcoming' or (runs.fate != 'replaced' and runs.start_date = plans.start_date))
        )
),

standing as (
    select
        runs.*,
        runs.is_current and plans.event_id is null as is_latest
    from runs
    left join plans on runs.event_id = plans.event_id
    where runs.is_standing
),

seasons as (
    select
        event_id,
        max(case when scenario = 'plan' then cash end) as season_cash,
        max(case when scenario = 'no_further_cut' then cash end) as cash_with_no_cut
    from {{ ref('season_summary') }}
    where department is null and product_group is null
    group by event_id
),

heirs as (
    select distinct heir from runs
),

folders as (
    select
        plans.event_id,
        '' as suffix,
        cast(null as integer) as run_number,
        plans.start_day,
        {{ last_price_day('plans') }} as last_price_day,
        true as has_prices,
        not plans.is_permanent or plans.ended_on is not null as has_restore,
        plans.message,
        plans.stock_value_target,
        plans.stock_depth_target
    from plans

    union all

    select
        event_id,
        case when is_latest then '' else cast(start_date as string) end as suffix,
        run_number,
        start_day,
        last_price_day,
        last_price_day > last_day and (is_latest or not is_permanent) as has_prices,
        not is_permanent and ended_day is null as has_restore,
        'These prices were published on ' || left(published_at, 10) || '.' as message,
        stock_value_target,
        stock_depth_target
    from standing
    where greatest(planned_end_day, last_own_day) > last_day - {{ days_kept }}

    union all

    select
        event_id,
        case when is_standing then 'ended' else 'withdrawn' end as suffix,
        null as run_number,
        min(start_day) as start_day,
        coalesce(max(case when is_standing then ended_day end), max(last_day)) as last_price_day,
        false as has_prices,
        true as has_restore,
        null as message,
        null as stock_value_target,
        null as stock_depth_target
    from runs
    where
        case
            when is_standing and ended_day is not null then greatest(ended_day, last_own_day)
            when fate = 'withdrawn' then greatest(planned_end_day, last_own_day)
        end > last_day - {{ days_kept }}
    group by event_id, is_standing
)

select
    folders.*,
    {{ date_of_day('folders.start_day') }} as start_date,
    {{ end_date('folders.last_price_day') }} as last_price_date,
    timeline.last_date + 1 as next_date,
    folders.suffix || ' ' || folders.event_id as folder,
    heirs.heir is not null as has_forerunner,
    coalesce(stamps.plan_stamp, 'earlier run') as plan_stamp,
    timeline.last_day + 1 as today,
    coalesce(shop.currency, 'USD') as currency,
    shop.price_decimals,
    seasons.season_cash,
    seasons.cash_with_no_cut,
    {{ only_zone() }} as only_zone
from folders
left join seasons on folders.event_id = seasons.event_id and folders.suffix = '' and folders.run_number is null
left join heirs on folders.run_number = heirs.heir
left join {{ ref('int_sellthrough__events') }} as stamps
    on folders.event_id = stamps.event_id and folders.start_day = stamps.start_day
cross join {{ ref('int_sellthrough__timeline') }} as timeline
cross join {{ home_market() }} as shop
where folders.has_prices or folders.has_restore
