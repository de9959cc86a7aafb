select cast(null as string) as location_id
where false
