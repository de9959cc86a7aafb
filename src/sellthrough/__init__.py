"""The library behind Sellthrough's dbt models. It is private: the public interface is in docs/."""
