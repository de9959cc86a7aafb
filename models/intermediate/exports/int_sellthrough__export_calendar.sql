{{ config(materialized=sellthrough.view_if_cheap()) }}

-- The price calendar from today on, for each folder's products and their other sizes and locations. A plan that is
-- not published yet counts in its own folder alone.
with folders as (
    select * from {{ ref('int_sellthrough__export_folders') }}
),

touched as (
    select * from {{ ref('int_sellthrough__export_prices') }}
),

products as (
    select * from {{ ref('int_sellthrough__catalogue') }}
),

items as (
    select distinct
        touched.folder,
        products.item_id
    from touched
    inner join products on touched.stock_id = products.stock_id
),

wanted as (
    select
        folder,
        stock_id
    from touched

    union distinct

    select
        items.folder,
        products.stock_id
    from items
    inner join products on items.item_id = products.item_id
),

own as (
    select
        prices.*,
        wanted.folder as viewpoint
    from wanted
    inner join {{ ref('int_sellthrough__own_prices') }} as prices on wanted.stock_id = prices.stock_id
    where prices.restored_price is not null
),

laid as (
    select
        wanted.folder as viewpoint,
        prices.stock_id,
        prices.from_day,
        prices.to_day,
        prices.price,
        prices.struck_price,
        prices.full_price,
        prices.own_price,
        prices.own_to_day,
        prices.source,
        prices.event_id,
        prices.start_day,
        prices.days_looked_back
    from wanted
    inner join {{ ref('int_sellthrough__published_prices') }} as prices on wanted.stock_id = prices.stock_id

    union all

    select
        folders.folder as viewpoint,
        prices.stock_id,
        folders.start_day as from_day,
        case when prices.is_released then {{ forever() }} else folders.last_price_day end as to_day,
        prices.price,
        prices.struck_price,
        prices.full_price,
        prices.own_price,
        prices.own_to_day,
        'event' as source,
        prices.event_id,
        folders.start_day,
        null as days_looked_back
    from folders
    inner join {{ ref('int_sellthrough__planned_prices') }} as prices on folders.event_id = prices.event_id
    where folders.suffix = '' and folders.run_number is null
),

spans as (
    {{ price_spans('own', 'laid') }}
)

select
    spans.viewpoint as folder,
    spans.stock_id,
    {% for name in ['product_id', 'location_id', 'price_zone', 'currency'] %}
    catalogue.{{ name }},
    {% endfor %}
    spans.from_day,
    spans.to_day,
    spans.uncut_to_day,
    spans.upload_price as price,
    spans.struck_price,
    spans.full_price,
    spans.source,
    spans.event_id,
    catalogue.shown_event_id is not null as is_shown_in_catalogue,
    catalogue.listed_compare_at
from spans
inner join folders on spans.viewpoint = folders.folder and spans.to_day >= folders.today
inner join {{ ref('int_sellthrough__catalogue_prices') }} as catalogue on spans.stock_id = catalogue.stock_id
