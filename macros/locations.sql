{# The key of stock, sales and prices: a product at a location. With no locations it is the product's id. #}
{% macro stock_id(product_id='product_id', location_id='location_id') -%}
    coalesce({{ product_id }} || ' at ' || {{ location_id }}, {{ product_id }})
{%- endmacro %}


{# An output table with that key, as a subquery. #}
{% macro keyed(relation) -%}
    (select *, {{ sellthrough.stock_id() }} as stock_id from {{ relation }})
{%- endmacro %}


{# Whether a lever's row is about this row of the catalogue. An empty zone or location stands for all. #}
{% macro lever_names(lever, products) -%}
    {{ lever }}.product_id = {{ products }}.product_id
    and ({{ lever }}.price_zone is null or {{ lever }}.price_zone = {{ products }}.price_zone)
    and ({{ lever }}.location_id is null or {{ lever }}.location_id = {{ products }}.location_id)
{%- endmacro %}


{# The same for a row that names any of a department, a group and a zone. #}
{% macro lever_covers(lever, products) -%}
    {{ products }}.product_group = coalesce({{ lever }}.product_group, {{ products }}.product_group)
    and ({{ lever }}.department is null or {{ lever }}.department = {{ products }}.department)
    and ({{ lever }}.price_zone is null or {{ lever }}.price_zone = {{ products }}.price_zone)
{%- endmacro %}


{# The row of int_sellthrough__markets that is of the shop as a whole. Its currency is null unless an input names it. #}
{% macro home_market() -%}
    (select * from {{ ref('int_sellthrough__markets') }} where location_id is null)
{%- endmacro %}


{# How prices are written at a location in an event, as a select list. `markets` is left joined. #}
{% macro ticket_terms(events, markets) -%}
    coalesce({{ markets }}.tax_rate, {{ events }}.tax_rate, 0) as tax_rate,
    coalesce({{ markets }}.price_endings, {{ events }}.price_endings, '') as price_endings,
    coalesce({{ markets }}.price_decimals, {{ events }}.price_decimals) as price_decimals
{%- endmacro %}


{#
    The rows of `prices` by stock_id. One with no location is of all those in the shop's currency, from the first day
    on which they have no row of their own in force.
#}
{% macro recorded_rows() -%}
    with given as (
        {%- for is_own, condition in [
            ('true', 'prices.location_id = products.location_id'),
            ('false', '(prices.location_id is null or products.location_id is null) and products.exchange_rate = 1'),
        ] %}
        select
            products.stock_id, prices.from_date, prices.to_date, prices.price, prices.full_price, prices.source_row,
            {{ is_own }} as is_own
        from {{ ref('raw_sellthrough__prices') }} as prices
        inner join {{ ref('stg_sellthrough__products') }} as products
            on prices.product_id = products.product_id and {{ condition }}
        where prices.severity is null and prices.from_date is not null
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    ),

    waiting as (
        select
            *,
            max(case when is_own then coalesce({{ sellthrough.day_number('to_date') }}, {{ sellthrough.forever() }}) end)
                over (partition by stock_id order by from_date) as own_to_day
        from given
    ),

    dated as (
        select
            *,
            case
                when is_own then from_date
                else greatest(from_date, {{ sellthrough.date_of_day('own_to_day + 1') }})
            end as first_date
        from waiting
        where is_own or own_to_day is null
            or own_to_day < coalesce({{ sellthrough.day_number('to_date') }}, {{ sellthrough.forever() }})
    )

    select stock_id, first_date as from_date, to_date, price, full_price, source_row
    from (
        select *, rank() over (partition by stock_id, first_date order by is_own desc, from_date desc) as choice
        from dated
    ) as ranked
    where choice = 1
{%- endmacro %}


{# The lines that are summed over their locations. There are none unless sales has locations and products has not. #}
{% macro sales_summed_over_locations() -%}
    select
        stock_id, coalesce(location_id, '') as location_id, day_number, units_sold, selling_price, shelf_price,
        seen_price, full_price, opening_stock
    from {{ ref('stg_sellthrough__sales') }}
    where stock_id in (
        select located.product_id
        from {{ ref('raw_sellthrough__sales') }} as located
        inner join {{ ref('sellthrough__history_gate') }} as grain on not grain.is_by_location
        where located.location_id is not null
    )
{%- endmacro %}


{# The zone of a chain that has just one. A location that has never sold and has no stock, as a warehouse, makes none. #}
{% macro only_zone() -%}
    (
        select case when count(distinct products.price_zone) = 1 then min(products.price_zone) end
        from {{ ref('stg_sellthrough__products') }} as products
        inner join {{ ref('int_sellthrough__product_history') }} as history on products.stock_id = history.stock_id
        where products.stock_units > 0 or history.count_weeks > 0
    )
{%- endmacro %}
