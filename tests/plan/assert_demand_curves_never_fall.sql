with steps as (
    select
        *,
        lag(expected_units) over (partition by event_id, stock_id order by depth) as shallower_units
    from {{ keyed(ref('demand_curves')) }} as curves
)

select * from steps
where expected_units is null or expected_units < 0 or expected_units < shallower_units - 1e-9
