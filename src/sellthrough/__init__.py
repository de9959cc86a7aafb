"""The library behind Sellthrough's dbt models. It is private: the public interface is in docs/.

`lock_check` stands alone because users' profiles name it.
"""
