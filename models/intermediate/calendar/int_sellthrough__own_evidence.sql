-- All that speaks for what a product costs when no run of ours sets its price. Each CTE after the first few is one
-- rule. The rules' spans may overlap, and the macro `precedence` says which of them counts.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

catalogue as (
    select
        catalogue.*,
        timeline.first_day,
        timeline.last_day
    from {{ ref('int_sellthrough__catalogue_prices') }} as catalogue
    cross join timeline
),

sold as (
    select
        sold.*,
        greatest(coalesce(struck.full_price, sold.full_price, catalogue.full_price), sold.price) as full_price_then,
        catalogue.last_day
    from {{ ref('int_sellthrough__sold_prices') }} as sold
    inner join catalogue on sold.stock_id = catalogue.stock_id
    left join {{ ref('int_sellthrough__struck_prices') }} as struck
        on
            sold.stock_id = struck.stock_id
            and sold.full_price = struck.shown_price
            and sold.from_day between struck.from_day and struck.to_day
),

recorded as (
    select
        recorded.*,
        greatest(coalesce(recorded.full_price, catalogue.full_price), recorded.price) as full_price_then,
        catalogue.last_day
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    inner join catalogue on recorded.stock_id = catalogue.stock_id
),

first_runs as (
    select
        stock_id,
        min(start_day) as start_day
    from {{ ref('int_sellthrough__ledger_prices') }}
    where is_charged
    group by stock_id
),

products as (
    select
        catalogue.*,
        last_sold.price as last_sold_price,
        last_sold.full_price as last_sold_full_price,
        last_sold.seen_day as last_sold_day,
        latest.price as recorded_price,
        latest.source as recorded_source,
        latest.listed_day as recorded_day,
        catalogue.stock_id in (
            select past.stock_id from recorded as past
            where past.from_day <= past.last_day
        ) as has_record,
        least(first_runs.start_day, case when last_sold.stock_id is null then catalogue.first_day end) as opening_day
    from catalogue
    left join sold as last_sold on catalogue.stock_id = last_sold.stock_id and last_sold.to_day = {{ forever() }}
    left join recorded as latest on catalogue.stock_id = latest.stock_id and catalogue.last_day < latest.to_day
    left join first_runs on catalogue.stock_id = first_runs.stock_id
),

-- The catalogue speaks from the last day of the sales on, or for all their days if nothing else does.
current_products as (
    select
        *,
        case when is_listed and last_sold_day is null and not has_record then first_day else last_day end as from_day
    from products
),

-- This lies under all else, from the first day on which the product has any price. So no later day lacks one.
full_price as (
    select {{ own_evidence(
        'full_price', from_day='opening_day', to_day='last_day', price='full_price', source="'catalogue'",
        seen_day='opening_day', restored_price='null'
    ) }}
    from products
    where is_listed and opening_day is not null
),

sales as (
    select {{ own_evidence(
        'sales', to_day='least(to_day, last_day)', full_price='full_price_then', source="'sales'", restored_price='null'
    ) }}
    from sold
),

record as (
    select {{ own_evidence(
        'record', to_day='least(to_day, last_day)', full_price='full_price_then', seen_day='least(seen_day, last_day)',
        restored_price='case when price <= recorded_price then recorded_price end'
    ) }}
    from recorded
),

-- Before the shop's own sale, during it and after it.
catalogue_today as (
    {% for from_day, to_day, price in [
        ('from_day', 'own_from_day - 1', 'full_price'),
        ('greatest(from_day, own_from_day)', 'coalesce(own_to_day, ' ~ forever() ~ ')', 'coalesce(own_price, full_price)'),
        ('greatest(from_day, own_from_day, own_to_day + 1)', 'case when own_to_day is not null then ' ~ forever() ~ ' end',
            'full_price'),
    ] %}
    select {{ own_evidence(
        'catalogue', from_day=from_day, to_day=to_day, price=price, seen_day='last_day', restored_price=price,
        source="case when is_recorded then 'prices' else 'catalogue' end"
    ) }}
    from current_products
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

-- An event that starts today is judged by the last day of the sales. What was charged on that very day counts too.
record_on_last_day as (
    select {{ own_evidence(
        'record_on_last_day', from_day='last_day', since_day='since_day', to_day='last_day'
    ) }}
    from record
    inner join timeline on timeline.last_day between record.from_day and record.to_day
),

sale_on_last_day as (
    select {{ own_evidence('sale_on_last_day', from_day='last_day', since_day='since_day') }}
    from sales
    inner join timeline on sales.seen_day = timeline.last_day and not timeline.is_weekly
    where
        sales.stock_id in (
            select products.stock_id from products
            where not products.has_record
        )
),

scheduled_cut as (
    select {{ own_evidence(
        'scheduled_cut', to_day='least(to_day, run_start_day - 1)', source="'prices'", seen_day='last_day',
        restored_price='case when not is_published then price end'
    ) }}
    from (
        select
            changes.stock_id,
            changes.from_day,
            changes.to_day,
            changes.run_start_day,
            changes.price,
            changes.is_published,
            catalogue.full_price,
            catalogue.last_day
        from {{ ref('int_sellthrough__recorded_changes') }} as changes
        inner join catalogue on changes.stock_id = catalogue.stock_id
        where changes.is_scheduled
    ) as cuts
),

-- The record gives a lower price than the catalogue. Either may be out of date, so the rules take the lower, unless
-- it is that of a sale which the catalogue says has ended since.
latest_record as (
    select {{ own_evidence(
        'latest_record', to_day=forever(), price='recorded_price', source="'prices'", seen_day='last_day',
        restored_price='null'
    ) }}
    from current_products as today
    where
        today.recorded_source = 'prices'
        and today.recorded_price < {{ own_price_on('today', 'today.last_day + 1') }} - 0.005
        and not coalesce(
            {{ is_same_price('today.recorded_price', 'today.own_price') }}
            and today.own_to_day between today.recorded_day and today.last_day,
            false
        )
),

-- Where the catalogue is silent, a markdown that the latest sale shows is taken to stand.
latest_sale as (
    select {{ own_evidence(
        'latest_sale', to_day=forever(), price='last_sold_price', source="'sales'", seen_day='last_sold_day',
        restored_price='null'
    ) }}
    from current_products
    where
        not is_given
        and coalesce(recorded_source, 'sales') = 'sales'
        and last_sold_day > last_day - {{ days_remembered() }}
        and last_sold_price < least(last_sold_full_price, full_price)
)

{% for rule in [
    'full_price', 'sales', 'record', 'catalogue_today', 'record_on_last_day', 'sale_on_last_day', 'scheduled_cut',
    'latest_record', 'latest_sale',
] %}
select * from {{ rule }}
where from_day <= to_day
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
